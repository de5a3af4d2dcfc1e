#include "study/unit_checks.h"

#include <array>

#include "linalg/order.h"

namespace qm {
namespace {

struct Unit {
  double factor;  // a value in this unit, over the same in the SI unit
  const char* name;
};

// The limits allow for an average that is labelled as one epoch, and for a noisy room.
struct SensorKind {
  ChannelType type;
  const char* name;
  const char* si_unit;
  double least, usual, most;
  std::array<Unit, 3> mistakes;
};
constexpr std::array kSensorKinds{
    SensorKind{ChannelType::kEeg,
               "EEG",
               "volts",
               5e-8,
               1e-5,
               5e-4,
               {{{1e3, "millivolts"}, {1e6, "microvolts"}, {1e9, "nanovolts"}}}},
    SensorKind{ChannelType::kMagnetometer,
               "magnetometer",
               "teslas",
               1e-15,
               3e-13,
               1e-10,
               {{{1e9, "nanoteslas"}, {1e12, "picoteslas"}, {1e15, "femtoteslas"}}}},
    SensorKind{ChannelType::kGradiometer,
               "gradiometer",
               "teslas per metre",
               1e-13,
               6e-12,
               5e-10,
               {{{1e-2, "T/cm"}, {1e13, "fT/cm"}, {1e15, "fT/m"}}}}};

constexpr double kUnitSlack = 1.3;  // decades
constexpr double kMostImbalance = 10;

std::string guess(const SensorKind& kind, double size) {
  const double decades = std::log10(size / kind.usual);
  for (const Unit& unit : kind.mistakes) {
    if (std::abs(decades - std::log10(unit.factor)) < kUnitSlack)
      return text("They are probably in ", unit.name);
  }
  for (const Unit& unit : kind.mistakes) {
    if (std::abs(decades + std::log10(unit.factor)) < kUnitSlack)
      return text("They were probably converted from ", unit.name, " once too often");
  }
  return text("They are about 1e", std::lround(decades), " times the usual size");
}

}  // namespace

Diagnostics check_units(const std::vector<Channel>& channels, const Vector& sizes,
                        std::string_view holder) {
  Diagnostics found;
  for (const SensorKind& kind : kSensorKinds) {
    const Indices rows = channels_of_type(channels, kind.type);
    const double size = rows.empty() ? 0 : median(sizes(rows));
    if (!(size > 0) || !std::isfinite(size) || (size > kind.least && size < kind.most)) continue;
    found += doubt("units", "The ", kind.name, " values of ", holder, " are about ", size, " ",
                   kind.si_unit, " in one epoch, where ", kind.usual, " is usual. ",
                   guess(kind, size), ". Nothing was rescaled: save them in ", kind.si_unit, ".")
                 .on(names_of(picked(channels, rows)));
  }
  return found;
}

Diagnostics check_balance(const std::vector<Channel>& channels, const Vector& in_data,
                          const Vector& in_covariance) {
  Diagnostics found;
  for (const SensorKind& kind : kSensorKinds) {
    const Indices rows = channels_of_type(channels, kind.type);
    const double ratio = rows.empty() ? 0 : median(in_data(rows)) / median(in_covariance(rows));
    if (!(ratio > 0) || (ratio < kMostImbalance && ratio > 1 / kMostImbalance)) continue;
    found +=
        warning("covariance-scale", "The ", kind.name, " values of the recording are ", ratio,
                " times the size that the covariance gives their noise. Check that both are in ",
                kind.si_unit, ", and that the number of averages is right.")
            .on(names_of(picked(channels, rows)));
  }
  return found;
}

}  // namespace qm

#include "preprocess/rejection.h"

#include "head/name_index.h"
#include "linalg/order.h"
#include "localize/whitener.h"

namespace qm {
namespace {

// The thresholds, as multiples of the median epoch's size. The largest of many channels varies by a
// fifth between clean epochs. The EOG has only one or two channels, and eyes also move a little.
constexpr double kSensorMargin = 2;
constexpr double kEogMargin = 2.5;
// Among clean epochs, the median size is at most this many times the lower quartile. A larger
// median means that artefacts fill half of the epochs.
constexpr double kMedianOverQuartile = 1.5;

// A spoiler is a channel that would get most epochs rejected. Its median size must be a multiple of
// that of the channel at this quantile, since blinks and a tight threshold affect more than a tenth
// of the channels, and are no one channel's fault.
constexpr double kLargeChannels = 0.9;
constexpr double kSpoilerOverGiven = 1.5;
constexpr double kSpoilerOverFound = 3;

constexpr Index kPanelSamples = 3 * kLanes;
constexpr std::array kSensorTypes{ChannelType::kMagnetometer, ChannelType::kGradiometer,
                                  ChannelType::kEeg};

}  // namespace

Indices good_sensors(const MeasurementInfo& info) {
  const NameIndex bads(info.bads);
  return channels_where(info.channels,
                        [&](const Channel& c) { return c.is_meg_or_eeg() && !bads.has(c.name); });
}

Matrix directions_removed_from(const std::vector<Channel>& channels,
                               const std::vector<Projector>& projectors) {
  std::vector<Projector> all = projectors;
  if (channels.size() > 1 && channels.front().is_eeg())
    all.push_back({"", names_of(channels), Vector::Ones(std::ssize(channels))});
  return projected_directions(channels, all);
}

PeakToPeak::PeakToPeak(const MeasurementInfo& info) {
  const NameIndex bads(info.bads);
  const auto add_group = [&](std::initializer_list<ChannelType> types) {
    Indices rows;
    for (const ChannelType type : types) {
      rows_[type] = channels_where(
          info.channels, [&](const Channel& c) { return c.type == type && !bads.has(c.name); });
      rows.insert(rows.end(), rows_[type].begin(), rows_[type].end());
    }
    if (rows.empty()) return;
    const Matrix removed = directions_removed_from(picked(info.channels, rows), info.projectors);
    groups_.push_back({rows, Factor(removed), Factor(Matrix(removed.transpose()))});
  };
  add_group({ChannelType::kMagnetometer, ChannelType::kGradiometer});
  add_group({ChannelType::kEeg});
  add_group({ChannelType::kEog});
}

// Twelve samples at a time make a panel, so that x − U Uᵀx is two of the usual products.
void PeakToPeak::measure(const Group& group, const MatrixF& epoch, VectorF& sizes) {
  const std::size_t count = group.rows.size();
  std::vector<Lanes3> panel(count);
  std::vector<Lanes3> weights(group.directions.cols());
  std::vector<Lanes3> removed(count);
  std::vector<Lanes> least(count, splat(INFINITY));
  std::vector<Lanes> most(count, splat(-INFINITY));
  for (Index first = 0; first < epoch.cols(); first += kPanelSamples) {
    for (Index t = 0; t < kPanelSamples; ++t) {
      const float* const sample = &epoch(0, std::min(first + t, epoch.cols() - 1));
      float* const lane = reinterpret_cast<float*>(panel.data()) + t;
      for (std::size_t c = 0; c < count; ++c) lane[c * kPanelSamples] = sample[group.rows[c]];
    }
    if (!weights.empty()) {
      project(panel, group.directions, weights);
      project(weights, group.back, removed);
    }
    for (std::size_t c = 0; c < count; ++c) {
      const Lanes3 left = panel[c] - removed[c];
      least[c] = min(min(least[c], left.x), min(left.y, left.z));
      most[c] = max(max(most[c], left.x), max(left.y, left.z));
    }
  }
  for (std::size_t c = 0; c < count; ++c) {
    sizes[group.rows[c]] = std::max({most[c][0], most[c][1], most[c][2], most[c][3]}) -
                           std::min({least[c][0], least[c][1], least[c][2], least[c][3]});
  }
}

VectorF PeakToPeak::of(const MatrixF& epoch) const {
  VectorF sizes = VectorF::Zero(epoch.rows());
  for (const Group& group : groups_) measure(group, epoch, sizes);
  return sizes;
}

Matrix PeakToPeak::of(const std::vector<MatrixF>& epochs) const {
  Matrix sizes(epochs.front().rows(), std::ssize(epochs));
  for (Index e = 0; e < sizes.cols(); ++e) sizes.col(e) = of(epochs[e]).cast<double>();
  return sizes;
}

Thresholds find_thresholds(const MeasurementInfo& info, const std::vector<MatrixF>& epochs) {
  PeakToPeak measure(info);
  const Matrix sizes = measure.of(epochs);
  Thresholds thresholds;
  const auto find = [&](ChannelType type, double margin) {
    Vector largest = Vector::Zero(sizes.cols());
    for (const Index row : measure.rows_of(type))
      largest = largest.cwiseMax(sizes.row(row).transpose());
    const double usual = std::min(median(largest), kMedianOverQuartile * quantile(largest, 0.25));
    if (usual > 0) thresholds[type] = margin * usual;
  };
  for (const ChannelType type : kSensorTypes) find(type, kSensorMargin);
  find(ChannelType::kEog, kEogMargin);
  return thresholds;
}

std::optional<Index> find_spoiler(const MeasurementInfo& info, const std::vector<MatrixF>& epochs,
                                  const Thresholds& given) {
  PeakToPeak measure(info);
  const Matrix sizes = measure.of(epochs);
  for (const ChannelType type : kSensorTypes) {
    const Indices& rows = measure.rows_of(type);
    if (rows.empty() || (!given.empty() && !given.contains(type))) continue;
    Vector usual(std::ssize(rows));
    for (Index c = 0; c < usual.size(); ++c) usual[c] = median(sizes.row(rows[c]));
    const double large = quantile(usual, kLargeChannels);
    const double bar = given.empty() ? kSpoilerOverFound * large
                                     : std::max(given.at(type), kSpoilerOverGiven * large);
    Index worst = 0;
    if (usual.maxCoeff(&worst) > bar && large > 0) return rows[worst];
  }
  return std::nullopt;
}

}  // namespace qm

#include "io/ctf/ctf.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <memory>

#include "io/ctf/marks.h"
#include "io/ctf/meg4.h"
#include "io/ctf/sensors.h"
#include "linalg/order.h"

namespace qm::io::ctf {
namespace {

// Averages are held whole, within the limits that FIF's have.
constexpr double kMostAverages = 1000, kMostAverageSamples = 100'000, kMostAverageValues = 40e6;

double first_time(const Header& header) {
  return -static_cast<double>(header.pretrigger_samples) / header.sample_rate;
}

bool holds_averages(const Header& header, const std::vector<TrialClass>& classes) {
  return header.averages > 1 ||
         (header.averages == 1 && std::any_of(classes.begin(), classes.end(),
                                              [](const TrialClass& c) { return c.is_average; }));
}

std::vector<Response> read_averages(const Header& header, const std::vector<TrialClass>& classes,
                                    Samples& samples) {
  const auto trials = static_cast<double>(classes.size());
  const auto length = static_cast<double>(header.trial_samples);
  check_limit(trials, kMostAverages, "conditions");
  check_limit(length, kMostAverageSamples, "samples in one response");
  check_limit(trials * length * static_cast<double>(header.sensors.size()), kMostAverageValues,
              "values in its averages");
  const Indices rows = first_indices(std::ssize(header.sensors));
  MatrixF values(std::ssize(rows), header.trial_samples);
  std::vector<Response> responses;
  std::map<std::string, int> uses;
  for (Index t = 0; t < std::ssize(classes); ++t) {
    if (classes[t].is_spread || classes[t].is_bad) continue;
    samples.read(t * header.trial_samples, rows, values);
    const std::string name = classes[t].name.empty() ? "Average" : classes[t].name;
    const int use = ++uses[name];
    responses.push_back({.name = use == 1 ? name : text(name, " ", use),
                         .averages = header.averages,
                         .first_time = first_time(header),
                         .sample_rate = header.sample_rate,
                         .data = values.cast<double>(),
                         .is_plus_minus = classes[t].is_plus_minus});
  }
  if (responses.empty()) {
    throw InputError("The dataset holds only standard deviations, or averages of class BAD. ",
                     "Give one with a good average.");
  }
  return responses;
}

// A trial is named by its classes, or else by the marker at its trigger.
StoredEpochs as_epochs(const Header& header, const std::vector<TrialClass>& classes,
                       const Raw& raw) {
  StoredEpochs epochs{header.trial_samples, first_time(header)};
  for (Index t = 0; t < raw.samples / epochs.length; ++t) epochs.events.push_back(classes[t].name);
  for (const Event& event : raw.events) {
    std::string& name = epochs.events[event.sample / epochs.length];
    if (name.empty() && event.sample % epochs.length == header.pretrigger_samples)
      name = event.name;
  }
  for (std::string& name : epochs.events) {
    if (name.empty()) name = "Trial";
  }
  return epochs;
}

Index recorded_samples(const Header& header, Samples& samples) {
  for (Index c = 0; c < std::ssize(header.sensors); ++c) {
    if (header.sensors[c].name.starts_with("SCLK01")) return samples.recorded_samples(c);
  }
  return samples.trials() * header.trial_samples;
}

}  // namespace

bool recognizes(Bytes start, const File& /*file*/) {
  return is_meg4(start) || (start.size() >= 8 && (std::memcmp(start.data(), "MEG41RS", 7) == 0 ||
                                                  std::memcmp(start.data(), "MEG42RS", 7) == 0));
}

Contents read(const File& file, const Surroundings& around) {
  if (is_meg4(file.start(8)))
    return Unused{"the samples of a CTF dataset, without its header (give the whole .ds folder)"};
  const Header header = read_header(file);
  Raw raw;
  raw.info = describe_sensors(header, raw.diagnostics);
  const auto samples = std::make_shared<Samples>(header, raw.info.channels, file.stem(), around);
  raw.info.bads = read_bad_channels(header, around);
  place_head(header, file.stem(), around, raw.info, raw.diagnostics);
  const std::vector<TrialClass> classes = read_classes(samples->trials(), around);
  if (holds_averages(header, classes))
    return Recording{std::move(raw.info), read_averages(header, classes, *samples),
                     std::move(raw.diagnostics)};

  // The header does not say whether trials adjoin. Those of a continuous run have no time before
  // their trigger.
  raw.samples = recorded_samples(header, *samples);
  const bool is_cut = raw.samples / header.trial_samples > 1 && header.pretrigger_samples != 0;
  if (is_cut) raw.samples -= raw.samples % header.trial_samples;
  read_marks(header, classes, around, raw);
  if (is_cut) {
    raw.epochs = as_epochs(header, classes, raw);
  } else if (samples->trials() > 1) {
    raw.diagnostics += note("trials-joined", "The dataset's ", samples->trials(),
                            " trials were taken to follow each other without gaps.");
  }
  raw.read = [samples](Index first, const Indices& rows, const Eigen::Ref<MatrixF>& into) {
    samples->read(first, rows, into);
  };
  return raw;
}

}  // namespace qm::io::ctf

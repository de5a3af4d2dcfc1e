#include "preprocess/average.h"

#include <set>

#include "linalg/order.h"
#include "preprocess/choices.h"
#include "preprocess/covariance.h"
#include "preprocess/report.h"
#include "preprocess/running_average.h"
#include "preprocess/survey.h"

namespace qm {
namespace {

// As in an evoked file, so that what is written can be read again.
constexpr double kMostAveragedValues = 40e6;
constexpr std::size_t kMostAveragedEvents = 1000;
constexpr double kMostNoiseAverages = 8;
constexpr double kMostNoiseValues = 24e6;  // of all conditions together

// One for each event that has epochs, with as many noise averages as there is room for.
std::map<Index, RunningAverage> start_averages(const std::vector<Epoch>& epochs,
                                               const EpochShape& shape, const Averaged& averaged) {
  std::set<Index> events;
  for (const Epoch& epoch : epochs) events.insert(epoch.event);
  const std::size_t conditions = events.size() + averaged.applied.difference.size() / 2;
  const std::size_t channels = averaged.recording.info.channels.size();
  const double values = static_cast<double>(conditions) * static_cast<double>(channels) *
                        static_cast<double>(shape.length);
  if (conditions > kMostAveragedEvents || values > kMostAveragedValues) {
    throw InputError("Averages of ", conditions, " different events, each of ", channels,
                     " channels and ", shape.length, " samples, are past the limit of ",
                     kMostAveragedEvents, " averages or ", kMostAveragedValues / 1e6,
                     " million values. Name the events that you want, or choose shorter epochs.");
  }
  const auto noise = static_cast<Index>(std::min(kMostNoiseAverages, kMostNoiseValues / values));
  std::map<Index, RunningAverage> averages;
  for (const Index event : events) averages.try_emplace(event, noise, event);
  return averages;
}

// Decides on each epoch, and keeps the counts.
class Gate {
 public:
  Gate(const EpochShape& shape, bool drops_gaps, Averaged& averaged)
      : offset_(shape.offset),
        averaged_(&averaged),
        measure_(averaged.recording.info),
        whole_rows_(drops_gaps ? good_sensors(averaged.recording.info) : Indices()) {}

  bool admits(const Epoch& epoch, const MatrixF& values) {
    Tally& tally = averaged_->tallies[epoch.event];
    if (const Indices rows = rows_with_gaps(values, whole_rows_); !rows.empty()) {
      with_gaps_.insert(rows.begin(), rows.end());
      ++epochs_with_gaps_;
      ++tally.in_bad_span;
      return false;
    }
    if (is_too_large(values)) {
      ++tally.too_large;
      return false;
    }
    ++tally.kept;
    tally.kept_samples.push_back(epoch.first - offset_);
    return true;
  }

  Finding gaps() const {
    return describe_gaps(epochs_with_gaps_,
                         names_of(picked(averaged_->recording.info.channels,
                                         {with_gaps_.begin(), with_gaps_.end()})));
  }

 private:
  bool is_too_large(const MatrixF& values) {
    if (averaged_->applied.thresholds.empty()) return false;
    const VectorF sizes = measure_.of(values);
    bool is_over = false;
    for (const auto& [type, threshold] : averaged_->applied.thresholds) {
      for (const Index row : measure_.rows_of(type)) {
        if (!(sizes[row] > threshold)) continue;
        ++averaged_->rejections_by_channel[averaged_->recording.info.channels[row].name];
        is_over = true;
      }
    }
    return is_over;
  }

  Index offset_;
  Averaged* averaged_;
  PeakToPeak measure_;
  Indices whole_rows_;  // which must hold no NaN
  std::set<Index> with_gaps_;
  Index epochs_with_gaps_ = 0;
};

// Each event that the user named must keep an epoch. If none was named, any one event is enough.
void require_epochs(const AveragingOptions& asked, const Averaged& averaged) {
  const Names& named = asked.events.empty() ? averaged.applied.difference : averaged.applied.events;
  std::vector<Tally> empty = averaged.tallies;
  std::erase_if(empty,
                [](const Tally& t) { return t.count > t.outside + t.in_bad_span + t.too_large; });
  if (empty.size() < averaged.tallies.size()) {
    std::erase_if(empty, [&](const Tally& t) {
      return std::find(named.begin(), named.end(), t.event) == named.end();
    });
  }
  if (!empty.empty()) throw no_epoch_kept(empty, averaged);
}

// Puts the tallies and the conditions in one order.
void gather_conditions(std::map<Index, RunningAverage>& averages, const EpochShape& shape,
                       bool most_epochs_first, Averaged& averaged) {
  std::vector<Tally> tallies = std::exchange(averaged.tallies, {});
  VectorF scores = VectorF::Zero(std::ssize(tallies));
  for (Index e = 0; most_epochs_first && e < scores.size(); ++e)
    scores[e] = static_cast<float>(tallies[e].kept);
  std::vector<Response>& conditions = averaged.recording.conditions;
  averaged.applied.events.clear();
  for (const Index event : top(scores, scores.size())) {
    const Tally& tally = averaged.tallies.emplace_back(std::move(tallies[event]));
    averaged.applied.events.push_back(tally.event);
    if (tally.kept == 0) continue;
    Response& response = conditions.emplace_back(std::move(averages.at(event)).finish());
    response.name = tally.event;
    response.first_time = shape.first_time;
    response.sample_rate = averaged.recording.info.sample_rate;
  }
  if (averaged.applied.difference.empty()) return;
  const auto term = [&](Index place) -> const Response& {
    return *std::find_if(conditions.begin(), conditions.end(), [&](const Response& response) {
      return response.name == averaged.applied.difference[place];
    });
  };
  conditions.push_back(difference_of(term(0), term(1)));
}

}  // namespace

Averaged average(const Raw& raw, const std::vector<Event>& events, const AveragingOptions& options,
                 const Progress& progress) {
  const EpochShape shape = shape_epochs(raw, options.from, options.to);
  Averaged averaged{.applied = settle_options(raw, events, shape, options)};
  AveragingOptions& applied = averaged.applied;
  MeasurementInfo& info = averaged.recording.info;
  FilteredRaw filtered(raw, design_filter(raw.info.sample_rate, *applied.highpass, *applied.lowpass,
                                          *applied.notch));
  info = settle_info(raw.info, applied);

  for (const std::string& event : applied.events) averaged.tallies.push_back({event});
  const std::vector<Epoch> epochs = place_epochs(raw, events, shape, averaged.tallies);
  require_epochs(options, averaged);
  std::map<Index, RunningAverage> averages = start_averages(epochs, shape, averaged);

  // Stored epochs are taken as they are, unless some are to be rejected.
  const bool is_checked = !raw.epochs || applied.rejection != Rejection::kNone;
  Survey survey = survey_epochs(filtered, epochs, shape, progress);
  if (is_checked) averaged.diagnostics += mark_bad_channels(survey, applied, info);
  if (applied.rejection == Rejection::kAuto && !survey.epochs.empty())
    applied.thresholds = find_thresholds(info, survey.epochs);
  survey.epochs.clear();

  Gate gate(shape, is_checked, averaged);
  Baselines baselines(info, shape, std::ssize(epochs));
  cut_epochs(filtered, epochs, shape, progress, "Averaging",
             [&](const Epoch& epoch, const MatrixF& values) {
               if (!gate.admits(epoch, values)) return;
               averages.at(epoch.event).add(values);
               baselines.add(epoch, values);
             });
  averaged.diagnostics += gate.gaps();
  require_epochs(options, averaged);

  const bool has_own_order = !options.events.empty() || (raw.epochs && !raw.events.empty());
  gather_conditions(averages, shape, !has_own_order, averaged);
  progress.report("Estimating the noise", 0);
  averaged.covariance = baselines.covariance(survey.samples);
  averaged.diagnostics += describe_averaging(averaged, shape);
  return averaged;
}

}  // namespace qm

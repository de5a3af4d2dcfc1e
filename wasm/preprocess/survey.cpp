#include "preprocess/survey.h"

#include <set>

#include "head/name_index.h"
#include "linalg/order.h"
#include "study/bad_channels.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr Index kMostSurveyedValues = 12'000'000;  // 55 epochs of 306 channels at 1 kHz
constexpr Index kMostSurveyedEpochs = 200;
// Neighbours share the samples that the filter needs around them.
constexpr Index kEpochsInRun = 4;
constexpr Index kFewestRuns = 8;
// Enough to show the rank, and a channel's size to a few percent.
constexpr Index kSamplesPerChannel = 3;
constexpr Index kFewestSurveyedSamples = 1000;
constexpr Index kMostSpoilers = 32;

std::vector<Epoch> spread_over(const std::vector<Epoch>& epochs, Index count) {
  if (count >= std::ssize(epochs)) return epochs;
  const Index run = std::clamp<Index>(count / kFewestRuns, 1, kEpochsInRun);
  const std::int64_t runs = count / run;
  std::vector<Epoch> chosen;
  for (std::int64_t r = 0; r < runs; ++r) {
    const auto middle = static_cast<Index>((2 * r + 1) * std::ssize(epochs) / (2 * runs));
    chosen.insert(chosen.end(), epochs.begin() + middle - run / 2,
                  epochs.begin() + middle - run / 2 + run);
  }
  return chosen;
}

}  // namespace

Indices rows_with_gaps(const MatrixF& epoch, const Indices& rows) {
  VectorF total = VectorF::Zero(epoch.rows());
  for (Index t = 0; t < epoch.cols(); ++t) total += epoch.col(t);
  Indices found = rows;
  std::erase_if(found, [&](Index row) { return std::isfinite(total[row]); });
  return found;
}

Survey survey_epochs(FilteredRaw& filtered, const std::vector<Epoch>& epochs,
                     const EpochShape& shape, const Progress& progress) {
  const std::vector<Channel>& channels = filtered.raw().info.channels;
  const Index rows = std::ssize(channels);
  const std::vector<Epoch> chosen = spread_over(
      epochs,
      std::clamp<Index>(kMostSurveyedValues / (rows * shape.length), 1, kMostSurveyedEpochs));
  const Index total = std::ssize(chosen) * shape.length;
  const Index step =
      std::max<Index>(1, total / std::max(kSamplesPerChannel * rows, kFewestSurveyedSamples));
  const Indices sensors = channels_where(channels, std::mem_fn(&Channel::is_meg_or_eeg));

  Survey survey{.samples = Matrix(rows, total / step + 1)};
  std::set<Index> with_gaps;
  Index taken = 0;
  Index seen = 0;
  Index seen_until = 0;  // Where epochs overlap, a sample taken twice would pass for lost rank.
  const auto take = [&](const Epoch& epoch, const MatrixF& values) {
    const Indices gaps = rows_with_gaps(values, sensors);
    if (2 * gaps.size() > sensors.size()) return;
    with_gaps.insert(gaps.begin(), gaps.end());
    const MatrixF& known = survey.epochs.emplace_back(values.array().isFinite().select(values, 0));
    const VectorF mean = mean_of_first(shape.length, known);
    for (Index t = std::max<Index>(0, seen_until - epoch.first); t < shape.length; ++t) {
      if (seen++ % step == 0) survey.samples.col(taken++) = (known.col(t) - mean).cast<double>();
    }
    seen_until = epoch.first + shape.length;
  };
  cut_epochs(filtered, chosen, shape, progress, "Checking the channels", take);
  survey.samples.conservativeResize(Eigen::NoChange, taken);
  survey.with_gaps.assign(with_gaps.begin(), with_gaps.end());
  return survey;
}

Diagnostics mark_bad_channels(const Survey& survey, const AveragingOptions& options,
                              MeasurementInfo& info) {
  if (survey.epochs.empty() || good_sensors(info).empty()) return {};
  const NameIndex kept(options.kept);
  Diagnostics found;
  const auto mark = [&](Index row, const std::string& fault) {
    const std::string& name = info.channels[row].name;
    if (kept.has(name)) return;
    info.bads.push_back(name);
    found += describe_bad_channel(name, fault);
  };

  for (const Index row : good_sensors(info)) {
    if (contains(survey.with_gaps, row)) mark(row, "missing samples (it holds NaN)");
  }

  const Indices rows = good_sensors(info);
  const std::vector<Channel> channels = picked(info.channels, rows);
  const Matrix samples = survey.samples(rows, Eigen::indexing::all);
  for (const auto& [row, fault] : find_bad_channels({&channels, samples, samples}))
    mark(rows[row], fault);
  if (good_sensors(info).empty())
    throw InputError("Every channel is flat. Save the recording with its data.");

  // One at a time, since each spreads to the others through the projectors and the reference.
  MeasurementInfo rest = info;
  for (Index n = 0; options.rejection != Rejection::kNone && n < kMostSpoilers; ++n) {
    const std::optional<Index> row = find_spoiler(rest, survey.epochs, options.thresholds);
    if (!row) break;
    mark(*row, "far too large in most epochs");
    rest.bads.push_back(info.channels[*row].name);
  }
  return found;
}

}  // namespace qm

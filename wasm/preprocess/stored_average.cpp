#include "preprocess/stored_average.h"

#include "linalg/order.h"
#include "preprocess/rejection.h"
#include "study/baseline_noise.h"
#include "support/text.h"

namespace qm {
namespace {

constexpr double kJump = 1000;  // times the usual step between samples
constexpr Index kMostAverages = 10;
constexpr double kLongestStored = 20;  // s
constexpr double kMostStoredValues = 40e6;

// The first sample of each stretch, and then the end of the last.
Indices stretch_bounds(const Matrix& data) {
  const Index count = data.cols() - 1;
  Indices bounds{0};
  if (count > 0 && data.rows() > 0) {
    const Matrix steps = (data.rightCols(count) - data.leftCols(count)).cwiseAbs();
    Vector typical(count);
    for (Index t = 0; t < count; ++t) typical[t] = median(steps.col(t));
    const double bar = kJump * median(typical);
    for (Index t = 1;
         t + kShortestBaseline <= count && bar > 0 && std::ssize(bounds) < kMostAverages; ++t) {
      if (typical[t - 1] > bar && t - bounds.back() > 2 * kShortestBaseline) bounds.push_back(t);
    }
  }
  bounds.push_back(data.cols());
  return bounds;
}

// How far into a stretch a trigger channel first rises with a baseline before it; 0 if none does.
Index first_trigger(const MeasurementInfo& info, const Matrix& data, Index first, Index end) {
  for (Index t = first + kShortestBaseline; t < end - kShortestBaseline; ++t) {
    for (Index c = 0; c < data.rows(); ++c) {
      if (info.channels[c].type == ChannelType::kTrigger && data(c, t) > data(c, t - 1))
        return t - first;
    }
  }
  return 0;
}

// CTF's software stores the plus-minus average second, and a FIF copy loses its label.
bool is_ctf_plus_minus(const MeasurementInfo& info, const Indices& rows, const Response& first,
                       const Response& second) {
  const auto variance = [&](const Response& response) {
    const Matrix data = response.data(rows, Eigen::indexing::all);
    return (data.colwise() - data.rowwise().mean()).squaredNorm();
  };
  return !info.compensations.empty() && first.data.cols() == second.data.cols() &&
         variance(second) < variance(first) / 2;
}

}  // namespace

bool could_be_stored_average(const Raw& raw) {
  const auto samples = static_cast<double>(raw.samples);
  return !raw.epochs && samples <= kLongestStored * raw.info.sample_rate &&
         samples * static_cast<double>(raw.info.channels.size()) <= kMostStoredValues;
}

Averaged read_stored_averages(const Raw& raw) {
  const MeasurementInfo& info = raw.info;
  const Matrix data =
      raw.read_range({0, raw.samples}, first_indices(std::ssize(info.channels))).cast<double>();
  Indices rows = good_sensors(info);
  std::erase_if(rows, [&](Index c) { return !data.row(c).allFinite(); });
  const Indices bounds = stretch_bounds(data(rows, Eigen::indexing::all));

  Averaged made{.recording = {info}};
  std::vector<Response>& averages = made.recording.conditions;
  Diagnostics& diagnostics = made.diagnostics;
  for (std::size_t s = 1; s < bounds.size(); ++s) {
    const Index trigger = first_trigger(info, data, bounds[s - 1], bounds[s]);
    averages.push_back({bounds.size() > 2 ? text("Continuous ", s) : "Continuous", 1,
                        static_cast<double>(-trigger) / info.sample_rate, info.sample_rate,
                        data.middleCols(bounds[s - 1], bounds[s] - bounds[s - 1])});
  }
  const double delay_ms = -1000 * averages.front().first_time;
  diagnostics += note("continuous-average",
                      "Continuous data are taken as an average, with time zero at the first ",
                      delay_ms > 0 ? text("trigger, ", delay_ms, " ms into the file.") : "sample.",
                      " To cut it into epochs instead, choose its events.");
  if (averages.size() > 1) {
    averages[1].is_plus_minus = is_ctf_plus_minus(info, rows, averages[0], averages[1]);
    // Its trigger cancels with the response, so what is left in that channel marks nothing.
    if (averages[1].is_plus_minus) averages[1].first_time = averages[0].first_time;
    diagnostics += note("continuous-cut", "All channels jump at once, so the file was cut into ",
                        averages.size(), " conditions.");
  }
  return made;
}

}  // namespace qm

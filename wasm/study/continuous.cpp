#include "study/continuous.h"

#include "linalg/order.h"
#include "study/baseline_noise.h"
#include "support/text.h"

namespace qm {
namespace {

constexpr double kJump = 1000;  // times the usual step between samples
constexpr Index kMostAverages = 10;

// The first sample of each stretch, and then the end of the last.
Indices stretch_bounds(const Matrix& data) {
  const Index count = data.cols() - 1;
  Indices bounds{0};
  if (count > 0 && data.allFinite()) {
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
Index first_trigger(const Recording& recording, Index first, Index end) {
  const Matrix& data = recording.conditions.front().data;
  for (Index t = first + kShortestBaseline; t < end - kShortestBaseline; ++t) {
    for (Index c = 0; c < data.rows(); ++c) {
      if (recording.info.channels[c].type == ChannelType::kTrigger && data(c, t) > data(c, t - 1))
        return t - first;
    }
  }
  return 0;
}

// CTF's software stores the plus-minus average second, and a FIF copy loses its label.
bool is_ctf_plus_minus(const MeasurementInfo& info, const Response& first, const Response& second) {
  const auto variance = [](const Response& r) {
    return (r.data.colwise() - r.data.rowwise().mean()).squaredNorm();
  };
  return !info.compensations.empty() && first.data.cols() == second.data.cols() &&
         variance(second) < variance(first) / 2;
}

}  // namespace

std::vector<Response> averages_in(const Recording& recording, const Indices& rows,
                                  Diagnostics& diagnostics) {
  const Response& whole = recording.conditions.front();
  const Matrix data = whole.data(rows, Eigen::all);
  const Indices bounds = stretch_bounds(data);
  std::vector<Response> averages;
  for (std::size_t s = 1; s < bounds.size(); ++s) {
    const Index trigger = first_trigger(recording, bounds[s - 1], bounds[s]);
    averages.push_back({bounds.size() > 2 ? text(whole.name, " ", s) : whole.name, 1,
                        static_cast<double>(-trigger) / whole.sample_rate, whole.sample_rate,
                        data.middleCols(bounds[s - 1], bounds[s] - bounds[s - 1])});
  }
  const double delay_ms = -1000 * averages.front().first_time;
  diagnostics += note("continuous-average",
                      "Continuous data are taken as an average, with time zero at the first ",
                      delay_ms > 0 ? text("trigger, ", delay_ms, " ms into the file.") : "sample.");
  if (averages.size() > 1) {
    averages[1].is_plus_minus = is_ctf_plus_minus(recording.info, averages[0], averages[1]);
    diagnostics += note("continuous-cut", "All channels jump at once, so the file was cut into ",
                        averages.size(), " conditions.");
  }
  return averages;
}

}  // namespace qm

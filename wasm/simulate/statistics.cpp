#include "simulate/statistics.h"

#include "linalg/order.h"
#include "support/random.h"

namespace qm {
namespace {

constexpr Index kResamples = 1000;
using Figures = Eigen::Matrix<double, 5, 1>;

Figures figures_of(const Vector& sorted) {
  const auto last = static_cast<double>(sorted.size() - 1);
  const auto at = [&](double fraction) {
    const auto below = static_cast<Index>(fraction * last);
    return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)],
                     fraction * last - static_cast<double>(below));
  };
  const double mean = sorted.mean();
  return {mean, std::sqrt((sorted.array() - mean).square().sum() / std::max(last, 1.0)), at(0.5),
          at(0.25), at(0.75)};
}

}  // namespace

Statistics describe(const Vector& values) {
  Vector sorted = values;
  std::sort(sorted.begin(), sorted.end());
  Random random(0, Stream::kBootstrap);
  Matrix resampled(Figures::RowsAtCompileTime, kResamples);
  Vector sample(sorted.size());
  for (auto figures : resampled.colwise()) {
    // Counting the draws of each value gives the resample already sorted.
    Indices draws(sorted.size());
    for (Index d = 0; d < sorted.size(); ++d) ++draws[random.below(sorted.size())];
    double* next = sample.data();
    for (Index v = 0; v < sorted.size(); ++v) next = std::fill_n(next, draws[v], sorted[v]);
    figures = figures_of(sample);
  }
  const Figures observed = figures_of(sorted);
  const auto interval = [&](Index f) {
    return Interval{observed[f], quantile(resampled.row(f), 0.025),
                    quantile(resampled.row(f), 0.975)};
  };
  return {interval(0), interval(1), interval(2), interval(3), interval(4)};
}

Interval median_difference(const Matrix& pairs) {
  const auto difference = [](const Matrix& both) {
    return median(both.row(0)) - median(both.row(1));
  };
  Random random(0, Stream::kBootstrap);
  Vector resampled(kResamples);
  Matrix sample(2, pairs.cols());
  for (double& each : resampled) {
    for (auto pair : sample.colwise()) pair = pairs.col(random.below(pairs.cols()));
    each = difference(sample);
  }
  return {difference(pairs), quantile(resampled, 0.025), quantile(resampled, 0.975)};
}

}  // namespace qm

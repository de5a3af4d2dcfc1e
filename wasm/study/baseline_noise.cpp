#include "study/baseline_noise.h"

#include "linalg/blocks.h"
#include "linalg/dense.h"
#include "linalg/order.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr double kLeastShrinkage = 0.02;
// The rule is best for the matrix itself. Its inverse, which is what whitens, needs more where the
// rule asks for little.
constexpr double kShrinkageMargin = 2.5;
constexpr double kAmpleShrinkage = 0.4;
constexpr double kMostBrainShare = 0.7;  // of a channel's variance, in the target
constexpr Index kMostPooled = 20'000;
constexpr Index kMostInspected = 3000;
constexpr double kLargeOffset = 3;  // a channel's mean, over its standard deviation
constexpr double kVarianceTolerance = 3;

// The baselines side by side and scaled to the size of one epoch's noise.
Matrix pool(const std::vector<Response>& conditions) {
  Matrix pooled(conditions.front().data.rows(), 0);
  for (const Response& response : conditions) {
    const Index count = std::min(response.samples_before(0), kMostPooled - pooled.cols());
    if (count < kShortestBaseline || !response.data.leftCols(count).allFinite()) continue;
    pooled.conservativeResize(Eigen::NoChange, pooled.cols() + count);
    pooled.rightCols(count) =
        response.data.leftCols(count) * std::sqrt(static_cast<double>(response.averages));
  }
  return pooled;
}

// 1 + 2 Σ ρ²: how many samples carry as much about a covariance as one independent sample.
double samples_per_independent(const Matrix& standardized) {
  const Index count = standardized.cols();
  double total = 1;
  for (Index lag = 1; lag < std::min<Index>(count / 4, 400); ++lag) {
    const double rho =
        standardized.leftCols(count - lag).cwiseProduct(standardized.rightCols(count - lag)).sum() /
        static_cast<double>(standardized.size());
    if (rho < 0.05) break;
    total += 2 * rho * rho;
  }
  return total;
}

// Of rows with a mean of zero, and without the ones on the diagonal.
Matrix correlations_of(Matrix samples) {
  for (auto row : samples.rowwise()) row.stableNormalize();
  const Matrix across = samples.transpose();
  Matrix correlations = inner_float(across, across);
  correlations.diagonal().setZero();
  return correlations;
}

Matrix diagonal_noise(const std::vector<Channel>& channels,
                      const std::vector<Response>& conditions) {
  Vector variances = Vector::Zero(std::ssize(channels));
  for (const Response& response : conditions) {
    if (response.data.allFinite())
      variances +=
          response.data.cwiseAbs2().rowwise().mean() * static_cast<double>(response.averages);
  }
  if (!(median(variances) > 0)) {
    throw InputError(
        "The noise cannot be estimated: the data are zero, or hold NaN. Give a noise covariance.");
  }
  variances /= static_cast<double>(conditions.size());
  return type_scales(channels, variances).cwiseAbs2().asDiagonal();
}

void subtract_mean_of_first(Index samples, Response& response) {
  const Vector mean = response.data.leftCols(samples).rowwise().mean();
  // A NaN stays where it is, so that the error about it names the right time.
  response.data.colwise() -= mean.array().isFinite().select(mean, 0);
}

// Amplifiers' offsets are large in most channels. A response's own mean is large in few.
bool has_large_offsets(const Response& response) {
  const Vector mean = response.data.rowwise().mean();
  const Vector spread = (response.data.colwise() - mean).cwiseAbs2().rowwise().mean().cwiseSqrt();
  return response.data.cols() >= kShortestBaseline &&
         response.time(response.data.cols()) - response.first_time > 0.2 &&
         2 * (mean.array().abs() > kLargeOffset * spread.array()).count() > mean.size();
}

}  // namespace

Matrix pooled_about_mean(const std::vector<Response>& conditions, Span span) {
  // Padding and empty conditions repeat one sample, and say nothing of the channels.
  std::vector<Indices> informative;
  Index total = 0;
  for (const Response& response : conditions) {
    Indices& columns = informative.emplace_back(
        first_indices(span == Span::kWhole ? response.data.cols() : response.samples_before(0)));
    std::erase_if(columns, [&](Index t) {
      return t > 0 && response.data.col(t) == response.data.col(t - 1);
    });
    if (std::ssize(columns) < (span == Span::kWhole ? 2 : kShortestBaseline) ||
        !response.data.allFinite())
      columns.clear();
    total += std::ssize(columns);
  }
  const Index step = total / kMostInspected + 1;
  Matrix pooled(conditions.front().data.rows(), 0);
  for (std::size_t c = 0; c < conditions.size(); ++c) {
    const Response& response = conditions[c];
    Indices columns(informative[c].size() / step);
    if (columns.empty()) continue;
    for (Index i = 0; i < std::ssize(columns); ++i) columns[i] = informative[c][i * step];
    // Measured from the first sample, so that a flat channel comes out as exactly zero.
    const Matrix part =
        response.data(Eigen::indexing::all, columns).colwise() - response.data.col(0);
    pooled.conservativeResize(Eigen::NoChange, pooled.cols() + part.cols());
    pooled.rightCols(part.cols()) = (part.colwise() - part.rowwise().mean()) *
                                    std::sqrt(static_cast<double>(response.averages));
  }
  return pooled;
}

NoiseEstimate estimate_noise(const std::vector<Channel>& channels,
                             const std::vector<Response>& conditions, const Matrix& brain_fields) {
  const Matrix samples = pool(conditions);
  if (samples.cols() == 0)
    return {.covariance = diagonal_noise(channels, conditions), .from_baseline = false};
  NoiseEstimate estimate;
  estimate.samples = samples.cols();
  const auto count = static_cast<double>(samples.cols());
  const Vector deviations = samples.rowwise().norm() / std::sqrt(count);
  if (!(deviations.minCoeff() > 0) || !deviations.allFinite()) {
    throw InputError(
        "The noise cannot be estimated: the baseline is constant. Give "
        "a noise covariance.");
  }
  Matrix correlations = correlations_of(samples);
  Matrix target = correlations_of(brain_fields);
  target *= std::clamp(target.cwiseProduct(correlations).sum() / (target.squaredNorm() + 1e-30),
                       0.0, kMostBrainShare);

  // For Gaussian noise, Var r = (1 − r²)² / n.
  const double variance =
      ((1 - correlations.array().square()).square().sum() - static_cast<double>(channels.size())) *
      samples_per_independent(deviations.cwiseInverse().asDiagonal() * samples) / count;
  const double by_rule = variance / ((correlations - target).squaredNorm() + 1e-30);
  estimate.shrinkage =
      std::clamp(std::max(by_rule, std::min(kShrinkageMargin * by_rule, kAmpleShrinkage)),
                 kLeastShrinkage, 1.0);
  correlations += estimate.shrinkage * (target - correlations);
  correlations.diagonal().setOnes();
  estimate.covariance = deviations.asDiagonal() * correlations * deviations.asDiagonal();
  return estimate;
}

Finding subtract_baseline(std::vector<Response>& conditions, bool is_asked) {
  Finding found;
  for (Response& response : conditions) {
    const Index before = response.samples_before(0);
    if (before >= (is_asked ? 1 : kShortestBaseline)) {
      subtract_mean_of_first(before, response);
    } else if (has_large_offsets(response)) {
      subtract_mean_of_first(response.data.cols(), response);
      found = warning(
          "offsets-removed",
          "There is no baseline, and the channels have large offsets, so each lost its mean over "
          "the whole response. That shifts the time courses. Keep some time before zero.");
    } else if (is_asked && !found) {
      found =
          warning("no-baseline", "No baseline was subtracted, since the data start at ",
                  in_ms(response.first_time),
                  " ms. Save them with some time before zero, if they are not corrected already.");
    }
  }
  return found;
}

Finding check_whitening(const std::vector<Response>& conditions, const Whitener& whitener) {
  const Matrix samples = pool(conditions);
  if (samples.cols() == 0) return std::nullopt;
  const double ratio = whitener.whiten(samples).array().square().mean();
  if (ratio == 0 || (ratio < kVarianceTolerance && ratio > 1 / kVarianceTolerance))
    return std::nullopt;
  return warning("not-white", "The covariance does not whiten the baseline, whose variance is ",
                 ratio,
                 " times what it predicts. Check that both were filtered alike, that the "
                 "baseline's mean was removed, and that the number of averages is right.");
}

}  // namespace qm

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

// The baselines, or whole responses, side by side and scaled to the size of one epoch's noise.
Matrix pool(const std::vector<Response>& conditions, bool whole) {
  Matrix pooled(conditions.front().data.rows(), 0);
  for (const Response& response : conditions) {
    const Index available = whole ? response.data.cols() : response.samples_before(0);
    const Index count = std::min(available, kMostPooled - pooled.cols());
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
  Matrix correlations = transposed_product(across, across);
  correlations.diagonal().setZero();
  return correlations;
}

}  // namespace

NoiseEstimate estimate_noise(const std::vector<Response>& conditions, const Matrix& brain_fields) {
  NoiseEstimate estimate;
  Matrix samples = pool(conditions, false);
  if (samples.cols() == 0) {
    samples = pool(conditions, true);
    estimate.from_baseline = false;
  }
  estimate.samples = samples.cols();
  const auto count = static_cast<double>(samples.cols());
  const Vector deviations = samples.rowwise().norm() / std::sqrt(count);
  if (samples.cols() == 0 || !(deviations.minCoeff() > 0) || !deviations.allFinite()) {
    throw InputError(
        "The noise cannot be estimated: the baseline is too short, is constant, or holds NaN. Give "
        "a noise covariance.");
  }
  Matrix correlations = correlations_of(samples);
  Matrix target = correlations_of(brain_fields);
  target *= std::clamp(target.cwiseProduct(correlations).sum() / (target.squaredNorm() + 1e-30),
                       0.0, kMostBrainShare);

  // For Gaussian noise, Var r = (1 − r²)² / n.
  const auto channels = static_cast<double>(correlations.rows());
  const double variance =
      ((1 - correlations.array().square()).square().sum() - channels) *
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

Matrix empty_directions(const std::vector<Channel>& channels,
                        const std::vector<Response>& conditions, Index rank) {
  constexpr double kEmpty = 1e-5;
  Indices meg = first_indices(std::ssize(channels));
  std::erase_if(meg, [&](Index c) { return !channels[c].is_meg(); });
  const Matrix samples = pool(conditions, true);
  if (rank >= std::ssize(meg) || samples.cols() <= rank) return {samples.rows(), 0};

  const Vector shrink = type_scales(channels, samples.rowwise().squaredNorm()).cwiseInverse()(meg);
  const Matrix scaled = shrink.asDiagonal() * samples(meg, Eigen::all);
  const auto [values, vectors] = spectrum(outer(scaled, scaled));
  // Data that do not show the stated rank (noise added later, heavy smoothing) are left alone.
  if (values[rank] > kEmpty * values[0] || values[rank] > 0.1 * values[rank - 1])
    return {samples.rows(), 0};
  Matrix directions = Matrix::Zero(samples.rows(), vectors.cols() - rank);
  directions(meg, Eigen::all) = shrink.asDiagonal() * vectors.rightCols(directions.cols());
  return thin_svd(directions).u;
}

void subtract_baseline_mean(Response& response) {
  const Index before = response.samples_before(0);
  const Vector mean =
      response.data.leftCols(before >= kShortestBaseline ? before : response.data.cols())
          .rowwise()
          .mean();
  // A NaN stays where it is, so that the error about it names the right time.
  response.data.colwise() -= mean.array().isFinite().select(mean, 0);
}

std::optional<double> baseline_variance_ratio(const std::vector<Response>& conditions,
                                              const Whitener& whitener) {
  const Matrix samples = pool(conditions, false);
  if (samples.cols() == 0) return std::nullopt;
  return whitener.whiten(samples).array().square().mean();
}

}  // namespace qm

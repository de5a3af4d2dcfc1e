#include "localize/refined/drifts.h"

#include <numbers>

#include "linalg/blocks.h"
#include "linalg/dense.h"

namespace qm {
namespace {

constexpr Index kMostCosines = 48;
constexpr Index kMostLeadingRows = 64;
// Some sources reach further into the quiet patterns than a typical one.
constexpr double kLeakMargin = 3;

// How far above 1 the mean of this many squares of unit noise can be by chance.
double chance_excess(Index squares) { return 3 * std::sqrt(2 / static_cast<double>(squares)); }

Matrix slow_cosines(Index samples) {
  const auto length = static_cast<double>(samples);
  const Eigen::ArrayXd phase =
      Eigen::ArrayXd::LinSpaced(samples, 0.5, length - 0.5) * std::numbers::pi / length;
  Matrix cosines(samples, std::min(kMostCosines, 1 + samples / 8));
  for (Index c = 0; c < cosines.cols(); ++c)
    cosines.col(c) = (phase * static_cast<double>(c)).cos().matrix().normalized();
  return cosines;
}

Index leading_rows(const Matrix& response) {
  return std::min(kMostLeadingRows, response.rows() / 2);
}

}  // namespace

bool has_offsets(const Matrix& response, const Matrix& baseline) {
  const Index quiet = response.rows() - leading_rows(response);
  const Vector means = response.bottomRows(quiet).rowwise().mean();
  return (means - baseline.bottomRows(quiet).rowwise().mean()).squaredNorm() < means.squaredNorm();
}

void damp_drifts(Matrix& response, const Vector& pattern_shares) {
  const Index leading = leading_rows(response);
  const Index quiet = response.rows() - leading;
  const Matrix cosines = slow_cosines(response.cols());
  const Index fast = response.cols() - cosines.cols();
  if (leading == 0 || fast == 0) return;
  const double leak = kLeakMargin * pattern_shares.tail(quiet).sum();
  // From each pattern's energy in some directions of time; 1 unless it is clearly more.
  const auto noise_variance = [&](const Vector& energies, Index directions) {
    const double variance = (energies.tail(quiet).sum() - leak * energies.head(leading).sum()) /
                            static_cast<double>(quiet * directions);
    return variance > 1 + chance_excess(quiet) ? variance : 1;
  };

  const Matrix slow = transposed_product(response.transpose(), cosines);
  const double level =
      noise_variance(response.rowwise().squaredNorm() - slow.rowwise().squaredNorm(), fast);
  for (Index c = 0; c < cosines.cols(); ++c) {
    const double excess = noise_variance(slow.col(c).cwiseAbs2() / level, 1);
    if (excess > 1)
      response -= (1 - 1 / std::sqrt(excess)) * slow.col(c).lazyProduct(cosines.col(c).transpose());
  }
  response /= std::sqrt(level);
}

}  // namespace qm

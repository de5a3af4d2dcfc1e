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

// The variance that this many rows of unit noise can show by chance, in the strongest of some
// directions: Marchenko and Pastur's edge, and three standard deviations.
double chance_bar(Index rows, Index directions) {
  const auto count = static_cast<double>(rows);
  return std::pow(1 + std::sqrt(static_cast<double>(directions - 1) / count), 2) +
         3 * std::sqrt(2 / count);
}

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
  // From each pattern's energy in some directions of time; 1 unless it is over `bar`.
  const auto noise_variance = [&](const Vector& energies, Index directions, double bar) {
    const double variance = (energies.tail(quiet).sum() - leak * energies.head(leading).sum()) /
                            static_cast<double>(quiet * directions);
    return variance > bar ? variance : 1;
  };

  const Matrix slow = transposed_product(response.transpose(), cosines);
  const double level = noise_variance(
      response.rowwise().squaredNorm() - slow.rowwise().squaredNorm(), fast, chance_bar(quiet, 1));
  const auto damp = [&](Matrix columns, double bar) {
    for (auto column : columns.colwise())
      column /= std::sqrt(noise_variance(column.cwiseAbs2() / level, 1, bar));
    return columns;
  };
  const Matrix rest = damp(slow, chance_bar(quiet, 1));
  // A drift of one shape in every pattern still adds up over its cosines.
  const Matrix shapes = spectrum(inner(rest.bottomRows(quiet), rest.bottomRows(quiet))).vectors;
  const Matrix change =
      outer(damp(times(rest, shapes), chance_bar(quiet, shapes.cols())), shapes) - slow;
  if (!change.isZero(1e-9)) response += transposed_product(change.transpose(), cosines.transpose());
  response /= std::sqrt(level);
}

}  // namespace qm

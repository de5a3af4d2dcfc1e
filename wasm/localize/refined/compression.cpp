#include "localize/refined/compression.h"

#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/refined/time_courses.h"

namespace qm {
namespace {

constexpr double kTrace = 2e-4;       // of a typical field, left beyond the informative rows
constexpr double kTrustIfTold = 0.5;  // in a faint course, where the number of sources is given
constexpr Index kBandRows = 16;       // patterns that share one noise level
constexpr Index kLongestLag = 100;
constexpr double kPriorRows = 6;  // at the mean of all, that each band is given beside its own

// Each row's variance, from noisy estimates. A band has few samples, so it is drawn toward the mean
// of all, and the more so the less the bands differ by more than their rows' scatter explains. That
// needs the count to be known: a band's excess that was taken for chance could pass for a source.
Vector by_band(const Vector& by_row, bool count_known) {
  const double overall = std::max(by_row.mean(), 0.25);
  const Index bands = round_up(by_row.size(), kBandRows) / kBandRows;
  Vector excess(by_row.size());
  Vector chance(bands);
  for (Index band = 0; band < bands; ++band) {
    const Index first = band * kBandRows;
    const auto rows = by_row.segment(first, std::min(kBandRows, by_row.size() - first)).array();
    const auto size = static_cast<double>(rows.size());
    const double weight = size / (size + kPriorRows);
    excess.segment(first, rows.size()).setConstant(weight * (rows.mean() - overall));
    chance[band] = weight * weight * (rows - rows.mean()).square().mean() / std::max(size - 1, 1.0);
  }
  if (!count_known) return overall + excess.array();
  const double spread = excess.array().square().mean();
  const double real = spread > 0 ? std::max(0.0, 1 - median(chance) / spread) : 0;
  return overall + real * excess.array();
}

// The noise variance along the courses, for each band of patterns: Σ over lags of the band's
// autocovariance times the courses' own.
Vector noise_variances(const Matrix& noise, const Courses& courses, bool count_known) {
  const Matrix weighted =
      courses.samples * (courses.trust / courses.trust.sum()).cwiseSqrt().asDiagonal();
  const Index lags = std::min({kLongestLag, noise.cols(), weighted.rows()});
  Vector by_row = Vector::Zero(noise.rows());
  for (Index lag = 0; lag < lags; ++lag) {
    const Index overlap = weighted.rows() - lag;
    const double taper = 1 - static_cast<double>(lag) / static_cast<double>(lags);
    const double weight =
        (lag == 0 ? 1 : 2) * taper *
        weighted.topRows(overlap).cwiseProduct(weighted.bottomRows(overlap)).sum();
    for (Index t = lag; t < noise.cols(); ++t)
      by_row += weight * noise.col(t).cwiseProduct(noise.col(t - lag));
  }
  return by_band(by_row / static_cast<double>(noise.cols()), count_known);
}

Compressed along(const Courses& courses, const WhiteResponse& white, const Vector& precisions,
                 const RefinedOptions& options) {
  Matrix columns = times(white.response, courses.samples);
  // A strong course is known no better than the head model, however little the noise.
  const double error = std::max(1e-3, options.model_error ? options.field_error : 0);
  for (Index j = 0; j < columns.cols(); ++j) {
    const double energy = precisions.dot(columns.col(j).head(precisions.size()).cwiseAbs2());
    columns.col(j) *= std::sqrt(courses.trust[j] / (1 + error * error * energy));
  }
  return {columns, precisions, courses.samples};
}

}  // namespace

Index informative_rows(const Model& model) {
  const Vector& shares = model.pattern_shares;
  Index rows = shares.size();
  for (double left_out = 0; rows > kSearchedRows && left_out + shares[rows - 1] < kTrace;)
    left_out += shares[--rows];
  return rows;
}

Compressed compress(const WhiteResponse& white, const Vector& pattern_shares, Index courses,
                    bool count_known, const RefinedOptions& options) {
  const Courses leading =
      leading_courses(white, pattern_shares, courses, count_known ? kTrustIfTold : 0);
  if (leading.trust.size() == 0) return {};
  return along(leading, white, noise_variances(white.noise, leading, count_known).cwiseInverse(),
               options);
}

Compressed compress_along(const Matrix& courses, const WhiteResponse& white,
                          const Vector& precisions, const RefinedOptions& options) {
  const Matrix basis = thin_svd(courses, 1e-3).u;
  return along({basis, Vector::Ones(basis.cols())}, white, precisions, options);
}

}  // namespace qm

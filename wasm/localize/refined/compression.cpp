#include "localize/refined/compression.h"

#include <complex>
#include <unsupported/Eigen/FFT>

#include "linalg/blocks.h"
#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

constexpr double kTrace = 2e-4;        // of a typical field, left beyond the informative rows
constexpr Index kSearchedRows = 64;    // patterns in which time courses are sought
constexpr double kHalfDamped = 0.01;   // a pattern with this share of a typical field counts half
constexpr Index kBandRows = 16;        // patterns that share one noise level
constexpr Index kLongestLag = 100;
constexpr double kLeastTrust = 0.02;

// Real Fourier coefficients of each row: the cosine and the sine of bin f in columns 2f and 2f + 1.
// White noise of unit variance gives each a variance of 1.
Matrix fourier(const Matrix& rows, Index length) {
  Eigen::FFT<double> fft;
  fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  Vector padded = Vector::Zero(length);
  std::vector<std::complex<double>> bins(length / 2 + 1);
  Matrix coefficients(rows.rows(), length + 2);
  for (Index r = 0; r < rows.rows(); ++r) {
    padded.head(rows.cols()) = rows.row(r);
    fft.fwd(bins.data(), padded.data(), length);
    coefficients.row(r) = Eigen::Map<const Vector>(reinterpret_cast<const double*>(bins.data()), length + 2);
  }
  return coefficients * std::sqrt(2 / static_cast<double>(rows.cols()));
}

Vector from_fourier(const Vector& coefficients) {
  Eigen::FFT<double> fft;
  fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  Vector samples(coefficients.size() - 2);
  fft.inv(samples.data(), reinterpret_cast<const std::complex<double>*>(coefficients.data()), samples.size());
  return samples;
}

// Wiener's gain for each Fourier coefficient: the share of its power that is not noise.
Vector frequency_gains(const Matrix& coefficients, double noise_power) {
  const Vector power = coefficients.colwise().squaredNorm() / noise_power;
  Vector gains(power.size());
  for (Index c = 0; c < power.size(); c += 2) {
    const Index first = std::max<Index>(0, c - 2);
    const double smoothed = power.segment(first, std::min(power.size(), c + 4) - first).mean();
    gains.segment<2>(c).setConstant(std::max(1e-3, 1 - 1.1 / smoothed));
  }
  return gains;
}

struct Courses {
  Matrix samples;  // samples × courses, orthonormal
  Vector trust;    // the share of each that is not noise
};

// The leading components of the response, once the patterns that brain sources hardly make and the
// frequencies that hold only noise are damped.
Courses leading_courses(const Matrix& response, const Vector& shares, Index count) {
  const Index rows = std::min(kSearchedRows, response.rows());
  const Vector damping = shares.head(rows).array() / (shares.head(rows).array() + kHalfDamped);
  Index length = 4;
  while (length < response.cols()) length *= 2;
  const Matrix coefficients = fourier(damping.cwiseSqrt().asDiagonal() * response.topRows(rows), length);
  const Vector gains = frequency_gains(coefficients, damping.sum());
  const Matrix damped = gains.cwiseSqrt().asDiagonal() * coefficients.transpose();
  const auto [energies, patterns] = spectrum(transposed_product(damped, damped));

  // The largest eigenvalue that noise alone would reach (Marchenko and Pastur's edge).
  const double noise_edge = std::pow(std::sqrt(damping.sum() * gains.maxCoeff()) + std::sqrt(gains.sum() * damping[0]), 2);
  count = std::min({count, rows, response.cols()});
  Courses courses{Matrix(response.cols(), count), Vector(count)};
  for (Index j = 0; j < count; ++j) {
    Vector course = from_fourier(gains.cwiseProduct(inner(coefficients, patterns.col(j)))).head(response.cols());
    course -= times(courses.samples.leftCols(j), inner(courses.samples.leftCols(j), course));
    courses.samples.col(j) = course.normalized();
    courses.trust[j] = std::max(kLeastTrust, 1 - noise_edge / std::max(energies[j], 1e-30));
  }
  return courses;
}

// The noise variance along the courses, for each band of patterns: Σ over lags of the band's
// autocovariance times the courses' own.
Vector noise_variances(const Matrix& noise, const Courses& courses) {
  const Matrix weighted = courses.samples * (courses.trust / courses.trust.sum()).cwiseSqrt().asDiagonal();
  const Index lags = std::min({kLongestLag, noise.cols(), weighted.rows()});
  Vector by_row = Vector::Zero(noise.rows());
  for (Index lag = 0; lag < lags; ++lag) {
    const Index overlap = weighted.rows() - lag;
    const double taper = 1 - static_cast<double>(lag) / static_cast<double>(lags);
    const double weight = (lag == 0 ? 1 : 2) * taper * weighted.topRows(overlap).cwiseProduct(weighted.bottomRows(overlap)).sum();
    for (Index t = lag; t < noise.cols(); ++t) by_row += weight * noise.col(t).cwiseProduct(noise.col(t - lag));
  }
  by_row /= static_cast<double>(noise.cols());

  // A band has few samples, so it is drawn toward the mean of all.
  Vector variances(noise.rows());
  const double overall = std::max(by_row.mean(), 0.25);
  for (Index first = 0; first < noise.rows(); first += kBandRows) {
    const Index size = std::min(kBandRows, noise.rows() - first);
    variances.segment(first, size).setConstant((by_row.segment(first, size).sum() + 6 * overall) / static_cast<double>(size + 6));
  }
  return variances;
}

}  // namespace

Index informative_rows(const Model& model) {
  const Vector& shares = model.pattern_shares;
  Index rows = shares.size();
  for (double left_out = 0; rows > kSearchedRows && left_out + shares[rows - 1] < kTrace;) left_out += shares[--rows];
  return rows;
}

Compressed compress(const WhiteResponse& white, const Vector& pattern_shares, Index courses, const RefinedOptions& options) {
  const Courses leading = leading_courses(white.response, pattern_shares, courses);
  Compressed compressed{times(white.response, leading.samples), noise_variances(white.noise, leading).cwiseInverse()};
  const double field_error = options.model_error ? options.field_error : 0;
  for (Index j = 0; j < compressed.columns.cols(); ++j) {
    // A strong course is known no better than the head model, however little the noise.
    const double energy = compressed.precisions.dot(compressed.columns.col(j).head(white.noise.rows()).cwiseAbs2());
    compressed.columns.col(j) *= std::sqrt(leading.trust[j] / (1 + (field_error * field_error + 1e-6) * energy));
  }
  return compressed;
}

}  // namespace qm

#include "localize/refined/cosines.h"

#include <numbers>

#include "linalg/dense.h"

namespace qm {
namespace {

// Bounds on the work.
constexpr Index kMostCosines = 600;
constexpr Index kSearchedRows = 48;
constexpr double kTrace = 2e-4;  // of a typical field, left beyond the informative patterns

Index informative_rows(const Vector& shares) {
  Index rows = shares.size();
  for (double left_out = 0; rows > kSearchedRows && left_out + shares[rows - 1] < kTrace;)
    left_out += shares[--rows];
  return rows;
}

Matrix average_down(const Matrix& samples, Index factor) {
  Matrix means(samples.rows(), samples.cols() / factor);
  for (Index t = 0; t < means.cols(); ++t)
    means.col(t) = samples.middleCols(t * factor, factor).rowwise().mean();
  return means;
}

// The discrete cosine transform of type II.
Matrix cosine_basis(Index samples, Index count) {
  const Index period = 4 * samples;
  const Vector table = Vector::LinSpaced(period + 1, 0, 2 * std::numbers::pi).array().cos();
  Matrix cosines(samples, count);
  for (Index k = 0; k < count; ++k) {
    for (Index t = 0; t < samples; ++t) cosines(t, k) = table[k * (2 * t + 1) % period];
    cosines.col(k).normalize();
  }
  return cosines;
}

// The transform mirrors the stretch, which bends slow noise sharply at both ends. Whitening would
// make a brief event of that. These are the coefficients of a decay from each end.
Matrix kinks(Index count, double duration, double decay) {
  Matrix shapes(count, 2);
  for (Index k = 0; k < count; ++k) {
    shapes(k, 0) =
        1 / (1 + std::pow(std::numbers::pi * static_cast<double>(k) * decay / duration, 2));
    shapes(k, 1) = k % 2 == 0 ? shapes(k, 0) : -shapes(k, 0);
  }
  return shapes;
}

// One over the noise's size in each cosine. The floor keeps a stop band from being amplified.
Vector scales_for(const Matrix& noise, double freedom, double least_power,
                  const RefinedOptions& options) {
  const Vector power = smoothed(noise.colwise().squaredNorm() / freedom, 0);
  // The pass band ends where nine tenths of the summed amplitudes are reached.
  const Vector sizes = power.cwiseSqrt();
  Index edge = 0;
  for (double sum = sizes[0]; edge + 1 < sizes.size() && sum < 0.9 * sizes.sum();)
    sum += sizes[++edge];
  const double floor = options.stop_band_floor * power.head(edge + 1).minCoeff();
  return (power.array() + std::max(floor, least_power)).rsqrt();
}

Vector noise_scales(const CosineResponse& response, const Matrix& coefficients, Index sources,
                    const RefinedOptions& options) {
  const Vector& emphasis = response.emphasis;
  const Matrix searched = emphasis.cwiseSqrt().asDiagonal() * coefficients.topRows(emphasis.size());
  const double mean_power =
      searched.squaredNorm() / emphasis.sum() / static_cast<double>(searched.cols());
  if (!options.whiten_time) return Vector::Constant(searched.cols(), 1 / std::sqrt(mean_power));
  // Data without noise still have their rounding.
  const double least_power = 1e-10 * mean_power;
  const Matrix levelled =
      (searched * scales_for(searched, emphasis.sum(), least_power, options).asDiagonal())
          .transpose();
  const Matrix strongest =
      spectrum(inner_float(levelled, levelled))
          .vectors.leftCols(std::min({sources, emphasis.size() / 4, searched.cols() / 4}));
  const double freedom = emphasis.sum() - emphasis.dot(strongest.rowwise().squaredNorm());
  return scales_for(without(strongest, searched), freedom, least_power, options);
}

}  // namespace

Vector smoothed(const Vector& values, Index least_reach) {
  Vector means(values.size());
  for (Index i = 0; i < values.size(); ++i) {
    const Index reach = least_reach + i / 6;
    const Index first = std::max<Index>(0, i - reach);
    means[i] = values.segment(first, std::min(values.size(), i + reach + 1) - first).mean();
  }
  return means;
}

CosineResponse to_cosines(const Problem& problem, Index sources, const RefinedOptions& options) {
  const Response& response = problem.response;
  const Window& window = problem.window;
  const double rate = response.sample_rate;
  const Index first = response.samples_before(response.time(window.first) - options.lead);
  const Index length = response.samples_through(response.time(window.last) + options.trail) - first;
  const auto wanted =
      static_cast<Index>(std::ceil(2 * options.fastest * static_cast<double>(length) / rate));
  const Index count = std::min({wanted, kMostCosines, length});
  const Index factor = std::max<Index>(1, length / count / 2);

  CosineResponse made{.window_from = (static_cast<double>(window.first - first) + 0.5) / rate,
                      .window_to = (static_cast<double>(window.last - first) + 0.5) / rate,
                      .samples = average_down(response.data.middleCols(first, length), factor)};
  made.samples.stableNormalize();
  const Index samples = made.samples.cols();
  made.duration = static_cast<double>(samples * factor) / rate;
  made.cosines = cosine_basis(samples, count);
  made.is_background.resize(samples);
  for (Index t = 0; t < samples; ++t) {
    const Index at = first + t * factor;
    made.is_background[t] =
        at <= window.last && (at >= window.first || response.time(at) < 0) ? 1 : 0;
  }

  const Vector& shares = problem.model->pattern_shares;
  const Eigen::ArrayXd leading = shares.head(std::min(kSearchedRows, shares.size()));
  made.emphasis = leading / (leading + options.half_emphasis);
  const Index rows = informative_rows(shares);
  made.eyes = thin_svd(problem.model->eyes.topRows(rows), 0.03).u;
  if (problem.model->whitener.meg_rank == 0) made.eyes.resize(rows, 0);
  const Matrix coefficients =
      without(made.eyes, inner_float(made.samples.topRows(rows).transpose(), made.cosines));
  made.scales = noise_scales(made, coefficients, sources, options);
  made.hertz = Vector::LinSpaced(count, 0, static_cast<double>(count - 1)) / (2 * made.duration);
  made.scales.array() *= (1 + (made.hertz.array() / options.fading).pow(4)).rsqrt();
  made.ends = thin_svd(made.scales.asDiagonal() * kinks(count, made.duration, options.end_decay))
                  .u.leftCols(count > 8 ? 2 : 0);
  made.white = without(made.ends, made.scales.asDiagonal() * coefficients.transpose()).transpose();
  return made;
}

}  // namespace qm

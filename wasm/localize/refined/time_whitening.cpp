#include "localize/refined/time_whitening.h"

#include "linalg/blocks.h"
#include "linalg/dense.h"
#include "localize/refined/drifts.h"
#include "support/text.h"

namespace qm {
namespace {

constexpr Index kOrder = 8;
constexpr Index kShortestBaseline = 24;
constexpr Index kLongestBaseline = 1000;
// Faster recordings are averaged down, so that eight lags still span milliseconds.
constexpr double kFastestRate = 1300;
// White noise of this relative power is assumed beside the real one. Without it, the filter would
// blow up the stop band of low-passed data.
constexpr double kNoiseFloor = 1e-4;
constexpr double kChanceLoss = 26;  // χ² with kOrder degrees of freedom is over it once in 1,000

Matrix average_down(const Matrix& samples, Index factor) {
  if (factor == 1) return samples;
  Matrix means(samples.rows(), samples.cols() / factor);
  for (Index t = 0; t < means.cols(); ++t)
    means.col(t) = samples.middleCols(t * factor, factor).rowwise().mean();
  return means;
}

Matrix without_strongest(const Matrix& samples, Index count) {
  const Matrix across = samples.transpose();
  const Matrix strongest = spectrum(transposed_product(across, across)).vectors.leftCols(count);
  return samples - times(strongest, inner(strongest, samples));
}

Matrix lagged_products(const Matrix& noise, Index order) {
  const Index count = noise.cols() - order;
  Matrix products(order + 1, order + 1);
  for (Index a = 0; a <= order; ++a) {
    for (Index b = 0; b <= a; ++b) {
      products(a, b) = products(b, a) =
          noise.middleCols(a, count).cwiseProduct(noise.middleCols(b, count)).sum();
    }
  }
  products.diagonal() *= 1 + kNoiseFloor;
  return products;
}

// The prediction-error filter, oldest sample first, ending in 1.
Vector filter_of(const Matrix& products) {
  const Index order = products.rows() - 1;
  Vector filter(order + 1);
  filter << -solve_symmetric(products.topLeftCorner(order, order),
                             products.topRightCorner(order, 1)),
      1;
  return filter;
}

// A short baseline tells little about the lowest frequencies. The `quiet` samples are pooled with
// it if they are the same kind of noise: if their filter whitens it as well as chance allows.
Vector fit_filter(const Matrix& noise, const Matrix& quiet, Index order) {
  const Matrix products = lagged_products(noise, order);
  const Vector own = filter_of(products);
  const Vector pooled = filter_of(products + lagged_products(quiet, order));
  const auto error_of = [&](const Vector& filter) {
    return inner(filter, times(products, filter))(0);
  };
  const auto samples = static_cast<double>(noise.rows() * (noise.cols() - order));
  return samples * std::log(error_of(pooled) / error_of(own)) < kChanceLoss ? pooled : own;
}

Matrix apply_filter(const Vector& filter, const Matrix& samples) {
  const Index count = samples.cols() - filter.size() + 1;
  Matrix filtered = filter[0] * samples.leftCols(count);
  for (Index lag = 1; lag < filter.size(); ++lag)
    filtered += filter[lag] * samples.middleCols(lag, count);
  return filtered;
}

}  // namespace

WhiteResponse whiten_in_time(const Problem& problem, Index rows, Index sources, bool use_filter) {
  const Response& response = problem.response;
  const Index factor = std::min(problem.window.size(),
                                static_cast<Index>(std::ceil(response.sample_rate / kFastestRate)));
  Matrix window = average_down(problem.windowed(), factor);
  const Index before = std::min(response.samples_before(0), kLongestBaseline * factor);
  const auto baseline = response.data.middleCols(response.samples_before(0) - before, before);
  const bool has_baseline = before / factor >= kShortestBaseline;

  WhiteResponse white;
  Matrix noise;
  if (has_baseline) {
    noise = average_down(baseline.topRows(rows), factor);
  } else {
    const Matrix all =
        average_down(response.data.topLeftCorner(
                         rows, std::min(response.data.cols(), kLongestBaseline * factor)),
                     factor);
    noise = without_strongest(all, std::min({sources, rows / 2, all.cols() / 2}));
    white.diagnostics += warning(
        "short-baseline", "The baseline has only ", before,
        " samples, so the noise's spectrum was taken from the response itself. ",
        "The number of sources and their regions are less certain. Keep more time before zero.");
  }

  // Only samples in the window enter, so the filter's first outputs are lost.
  const Index order = use_filter ? std::min({kOrder, noise.cols() / 3, window.cols() / 3}) : 0;
  // Removing a mean adds its noise to the response, so that is done only where there are offsets.
  if (has_baseline && use_filter && has_offsets(window.topRows(rows), noise)) {
    window.colwise() -= baseline.rowwise().mean();
    noise.colwise() -= noise.rowwise().mean().eval();
  }
  const auto quiet =
      window.bottomLeftCorner(window.rows() / 2, std::min(window.cols(), kLongestBaseline));
  white.filter = fit_filter(noise, quiet, order);
  white.response = apply_filter(white.filter, window);
  white.noise = apply_filter(white.filter, noise);
  const double variance =
      std::max(white.noise.array().square().mean(), 1e-8 * white.response.array().square().mean());
  white.response *= 1 / std::sqrt(variance);
  white.noise *= 1 / std::sqrt(variance);
  if (use_filter) damp_drifts(white.response, problem.model->pattern_shares);
  return white;
}

}  // namespace qm

#include "localize/fit_checks.h"

#include <array>

#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

constexpr Index kShortestNoise = 10;
constexpr double kBrainShare = 0.95;  // of a typical field, in the patterns that are looked at
constexpr std::array kBurstLengths{0.0, 0.02, 0.08};  // s
// −ln of the chance of a source's strength under noise. A search over the head and the window makes
// some 10⁵ tries, which reach 12.
constexpr double kChanceSurprise = 12;
constexpr double kClearSurprise = 15;
constexpr double kSmoothing = 0.025;  // s, about the width of an evoked peak
// Drifts, and a covariance from the baseline itself, make the window noisier than the baseline. A
// residual beyond this is taken for signal that the sources miss, unless the baseline is itself far
// over what the covariance says, as it is in data that drift.
constexpr double kMostNoiseGrowth = 2.5;
constexpr double kLittleExplained = 0.3;
constexpr double kEyeLike = 0.8;         // the share of a source's field in the eyes' span
constexpr double kLargestMoment = 5e-6;  // A·m; large epileptic spikes reach a fifth of it

// What a fit is judged against, in the patterns that brain sources make.
struct Parts {
  Matrix data;         // every pattern, over the whole epoch
  Matrix residual;     // in the window
  Matrix noise;        // before time zero and before the window, or else the whole residual
  Index baseline = 0;  // how many of the first samples that is, or 0
};

Parts parts_of(const Problem& problem, const Estimate& estimate) {
  const Vector& shares = problem.model->pattern_shares;
  Index rows = 0;
  for (double held = 0; rows < shares.size() && held < kBrainShare; ++rows) held += shares[rows];
  rows = std::min(shares.size(), std::max(rows, 2 * estimate.fit_basis.cols()));

  Matrix data = problem.response.data;
  Matrix residual =
      data.topRows(rows) - times(estimate.fit_basis.topRows(rows), estimate.fit_coefficients);
  const Index baseline = std::min(problem.response.samples_before(0), problem.window.first);
  if (baseline < kShortestNoise) return {std::move(data), problem.window.of(residual), residual};
  // Subtracting a mean adds its own noise, so that is done only where there are offsets to lose.
  const Vector offsets = residual.leftCols(baseline).rowwise().mean();
  const Matrix levelled = residual.colwise() - offsets;
  if (problem.window.of(levelled).squaredNorm() < problem.window.of(residual).squaredNorm()) {
    data.colwise() -= data.leftCols(baseline).rowwise().mean().eval();
    residual = levelled;
  }
  Matrix noise = data.topLeftCorner(rows, baseline);
  return {std::move(data), problem.window.of(residual), std::move(noise), baseline};
}

// Sums over `length` samples, with a sign for the last `negative` of them.
Matrix filtered(const Matrix& samples, Index length, Index negative) {
  const Index count = samples.cols() - length + 1;
  Matrix sums = Matrix::Zero(samples.rows(), count);
  for (Index lag = 0; lag < length; ++lag)
    sums += (lag < length - negative ? 1.0 : -1.0) * samples.middleCols(lag, count);
  return sums;
}

// How many samples tell as much about a variance as one independent sample: 1 + 2 Σ ρ².
double correlation_length(const Matrix& noise) {
  const double variance = noise.array().square().mean();
  double length = 1;
  for (Index lag = 1, step = 1; lag < noise.cols() / 2; lag += step) {
    step = 1 + lag / 8;
    const Index count = noise.cols() - lag;
    const double rho = noise.leftCols(count).cwiseProduct(noise.rightCols(count)).mean() / variance;
    if (!(rho > 0.1)) break;
    length += 2 * rho * rho * static_cast<double>(step);
  }
  return length;
}

// The typical variance of one value. The median over time spares it a response or an artefact.
double level_of(const Matrix& samples) { return median(samples.array().square().colwise().mean()); }

// Chernoff's bound on −ln P that noise has a burst as strong as the strongest in `course`.
double burst_surprise(const Vector& course, const Vector& own_noise, const Matrix& noise,
                      const Matrix& residual, double most_growth, double sample_rate) {
  constexpr double kMedianSquare = 0.455;  // of a standard normal value
  const double usual = level_of(noise);
  double variance = std::clamp(level_of(residual), usual, most_growth * usual);
  if (own_noise.size() > 0)
    variance = std::max(variance, median(own_noise.cwiseAbs2()) / kMedianSquare);
  const double correlated = std::max(correlation_length(noise), correlation_length(residual));
  double most = 0;
  for (const double seconds : kBurstLengths) {
    const Index length = std::clamp<Index>(std::lround(seconds * sample_rate), 1, course.size());
    double energy = course.head(length).squaredNorm();
    double strongest = energy;
    for (Index t = length; t < course.size(); ++t) {
      energy += course[t] * course[t] - course[t - length] * course[t - length];
      strongest = std::max(strongest, energy);
    }
    const double ratio = strongest / static_cast<double>(length) / std::max(variance, 1e-300);
    const double freedom = std::max(1.0, static_cast<double>(length) / correlated);
    if (ratio > 1) most = std::max(most, freedom / 2 * (ratio - 1 - std::log(ratio)));
  }
  return most;
}

// A fast response can hide under slow noise, and a slow one under fast noise. So a source's course
// is judged as it is, by its changes, and smoothed.
double surprise_of(const Vector& field, const Parts& parts, const Problem& problem) {
  const double rate = problem.response.sample_rate;
  const Matrix course = inner(field, parts.data);
  const auto smooth = std::clamp<Index>(std::lround(kSmoothing * rate), 1, 200);
  const double stated = 1 / static_cast<double>(problem.response.averages);
  const bool is_steady =
      parts.baseline == 0 ||
      level_of(problem.response.data.leftCols(parts.baseline)) < kMostNoiseGrowth * stated;
  const double most_growth = is_steady ? kMostNoiseGrowth : 1e6;
  double most = 0;
  for (const auto& [length, negative] : {std::pair<Index, Index>{1, 0}, {2, 1}, {smooth, 0}}) {
    if (length > 1 && 2 * length > std::min(problem.window.size(), parts.noise.cols())) continue;
    const auto filter = [length = length, negative = negative](const Matrix& samples) {
      return filtered(samples, length, negative);
    };
    const Vector before =
        parts.baseline > 0 ? Vector(filter(course.leftCols(parts.baseline)).transpose()) : Vector();
    most = std::max(most,
                    burst_surprise(filter(problem.window.of(course)).transpose(), before,
                                   filter(parts.noise), filter(parts.residual), most_growth, rate));
    if (most > kClearSurprise) break;
  }
  return most;
}

// The fit's energy over its noise, as a share of that plus the residual's. The residual counts only
// beyond two standard errors, since a long window holds far more noise than signal.
double signal_explained(const Problem& problem, const Estimate& estimate, const Parts& parts) {
  const Matrix span =
      thin_svd(times(estimate.fit_basis, thin_svd(estimate.fit_coefficients, 1e-4).u)).u;
  const auto samples = static_cast<double>(problem.window.size());
  const auto rows = static_cast<double>(parts.noise.rows());
  const double level =
      parts.baseline > 0 ? parts.noise.array().square().mean() : level_of(parts.noise);
  const double fitted = inner(span, problem.window.of(parts.data)).squaredNorm() -
                        level * samples * static_cast<double>(span.cols());
  const double expected = level * samples * (rows - static_cast<double>(span.cols()));
  const double scatter = std::sqrt(2 * correlation_length(parts.noise) / rows *
                                   (1 / samples + 1 / static_cast<double>(parts.noise.cols())));
  const double missed = std::max(0.0, parts.residual.squaredNorm() - expected * (1 + 2 * scatter));
  return fitted > 0 ? fitted / (fitted + missed) : 0;
}

std::string numbered(const Names& places) {
  return text(places.size() > 1 ? "Sources " : "Source ", listed(places));
}

Finding check_strength(const Names& weak, double best_surprise) {
  if (weak.empty()) return std::nullopt;
  if (best_surprise < kChanceSurprise) {
    return doubt("noise-fit",
                 "Noise alone would give a fit as good as this one, so its places mean nothing. "
                 "Choose another window, or average more epochs.");
  }
  return warning("weak-source", numbered(weak),
                 " could be noise, which would give a fit as good. Ask for fewer sources, or "
                 "average more epochs.");
}

Finding check_explained(std::optional<double> share) {
  if (!share || *share >= kLittleExplained) return std::nullopt;
  return warning("little-explained", "The sources explain only ", std::lround(100 * *share),
                 "% of the signal above the noise. Try more sources or a shorter window, and look "
                 "for drifts, artefacts and bad channels.");
}

Finding check_eyes(const Names& eye_like) {
  if (eye_like.empty()) return std::nullopt;
  return warning("eye-source", numbered(eye_like),
                 " could be a blink or an eye movement, whose field is much the same. Check the "
                 "frontal channels for that artefact, and reject such epochs.");
}

Finding check_moments(const Estimate& estimate) {
  double largest = 0;
  for (const Source& source : estimate.sources) largest = std::max(largest, source.peak);
  if (largest < kLargestMoment) return std::nullopt;
  return warning("implausible-moment", "A source of ", largest * 1e9,
                 " nAm is more than a brain produces. Check the units of the recording and the "
                 "forward solution, and look for an artefact.");
}

}  // namespace

Diagnostics judge_fit(const Problem& problem, Estimate& estimate) {
  if (estimate.sources.empty()) return {};
  const Model& model = *problem.model;
  const Parts parts = parts_of(problem, estimate);
  double best_surprise = 0;
  Names weak;
  Names eye_like;
  for (std::size_t s = 0; s < estimate.sources.size(); ++s) {
    const Source& source = estimate.sources[s];
    const Vector field =
        times(model.gain.block(source.index), source.orientation).stableNormalized();
    const double surprise = surprise_of(field, parts, problem);
    best_surprise = std::max(best_surprise, surprise);
    if (surprise < kClearSurprise) weak.push_back(text(s + 1));
    if (inner(model.eyes, field).squaredNorm() > kEyeLike) eye_like.push_back(text(s + 1));
  }
  if (best_surprise >= kChanceSurprise)
    estimate.signal_explained = signal_explained(problem, estimate, parts);

  Diagnostics found;
  found += check_strength(weak, best_surprise);
  found += check_explained(estimate.signal_explained);
  found += check_eyes(eye_like);
  found += check_moments(estimate);
  for (Diagnostic& each : found)
    each.times = {problem.response.time(problem.window.first),
                  problem.response.time(problem.window.last)};
  return found;
}

}  // namespace qm

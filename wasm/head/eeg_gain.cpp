#include "head/eeg_gain.h"

#include <array>
#include <numbers>
#include <utility>

#include "head/meg_gain.h"

namespace qm {
namespace {

struct Layer {
  double radius;        // over the scalp's
  double conductivity;  // S/m
};
using Layers = std::array<Layer, 4>;
constexpr std::size_t kSkullLayer = 1;
constexpr Layers kLayers{{{1, 0.33}, {0.97, 0.004}, {0.92, 1}, {0.9, 0.33}}};
constexpr int kTerms = 100;

// The scalp potential of the order-n multipole r⁻ⁿ⁻¹ Pₙ in the brain. In each layer the potential
// is a growing and a decaying part; it and the radial current are continuous, and none leaves the
// scalp.
double scalp_potential(const Layers& layers, int order) {
  const double n = order;
  double growing = (n + 1) / n;
  double decaying = 1;
  for (std::size_t k = 1; k < layers.size(); ++k) {
    const double step = layers[k].radius / layers[k - 1].radius;
    growing *= std::pow(step, n);
    decaying *= std::pow(step, -n - 1);
    const double potential = growing + decaying;
    const double slope =
        (n * growing - (n + 1) * decaying) * layers[k - 1].conductivity / layers[k].conductivity;
    decaying = (n * potential - slope) / (2 * n + 1);
    growing = potential - decaying;
  }
  return (2 * n + 1) / n / (decaying * std::pow(layers.back().radius, n + 1));
}

// Σ wₙ ∇(bⁿ Pₙ(cos γ)) at the dipoles, whose eccentricity b is folded into the weights.
Lanes3 sum_series(const std::array<Lanes, kTerms>& weights, const Lanes3& outward,
                  const Lanes3& electrode) {
  const Lanes cosine = dot(outward, electrode);
  Lanes previous = splat(1);
  Lanes legendre = cosine;
  Lanes derivative = splat(1);
  Lanes radial{};
  Lanes toward{};
  for (int term = 0; term < kTerms; ++term) {
    const auto n = static_cast<float>(term + 1);
    radial += weights[term] * n * legendre;
    toward += weights[term] * derivative;
    derivative = (n + 1) * legendre + cosine * derivative;
    previous =
        std::exchange(legendre, ((2 * n + 1) * cosine * legendre - n * previous) * (1 / (n + 1)));
  }
  return outward * (radial - cosine * toward) + electrode * toward;
}

}  // namespace

Blocks eeg_gain(const Points& electrodes, const Sphere& scalp, const Points& positions,
                const Progress& progress, double skull_factor) {
  Layers layers = kLayers;
  layers[kSkullLayer].conductivity *= skull_factor;
  const double scale =
      1 / (4 * std::numbers::pi * kLayers.back().conductivity * scalp.radius * scalp.radius);
  std::array<float, kTerms> coefficients{};
  for (int term = 0; term < kTerms; ++term)
    coefficients[term] = static_cast<float>(scale * scalp_potential(layers, term + 1));

  const Points relative = (positions.colwise() - scalp.center) / scalp.radius;
  Blocks gain(positions.cols(), electrodes.cols());
  for (Index p = 0; p < gain.panels(); ++p) {
    if (p % 64 == 0)
      progress.report("Computing the EEG gain", static_cast<double>(p),
                      static_cast<double>(gain.panels()));
    const Lanes3 dipoles = four_points(relative, p * kLanes);
    const Lanes length = max(sqrt(dot(dipoles, dipoles)), splat(1e-9F));
    const Lanes eccentricity = min(length, splat(static_cast<float>(kDeepestEegShell)));
    std::array<Lanes, kTerms> weights{};
    Lanes power = splat(1);
    for (int term = 0; term < kTerms; ++term) {
      weights[term] = power * coefficients[term];
      power = max(power * eccentricity, splat(1e-20F));  // denormal numbers are slow
    }
    for (Index e = 0; e < electrodes.cols(); ++e) {
      gain.panel(p)[e] = sum_series(weights, dipoles * (1 / length),
                                    splat((electrodes.col(e) - scalp.center).normalized()));
    }
  }
  return gain;
}

}  // namespace qm

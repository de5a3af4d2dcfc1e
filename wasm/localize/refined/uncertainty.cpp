#include "localize/refined/uncertainty.h"

#include <numbers>

#include "linalg/order.h"

namespace qm {
namespace {

constexpr double kCredibility = 0.95;
constexpr Index kMedianRivals = 32;
constexpr float kNegligible = 16;  // in log likelihood, under the best
// A source lies between the points of the source space: σ on each axis.
constexpr double kOffGridPerSpacing = 0.3;

// P(‖d + e‖ ≤ r) for an offset d of this length and e ~ N(0, I) in three dimensions.
double inside_ball(double offset, double radius) {
  offset = std::max(offset, 1e-3);
  const double near = (radius - offset) / std::numbers::sqrt2;
  const double far = (radius + offset) / std::numbers::sqrt2;
  return (std::erf(near) + std::erf(far)) / 2 - (std::exp(-near * near) - std::exp(-far * far)) /
                                                    (offset * std::sqrt(2 * std::numbers::pi));
}

Indices plausible(const VectorF& scores) {
  const float bar = scores.maxCoeff() - kNegligible;
  Indices sources;
  for (Index i = 0; i < scores.size(); ++i) {
    if (scores[i] >= bar) sources.push_back(i);
  }
  return sources;
}

Vector relative_likelihoods(const VectorF& scores, const Indices& sources) {
  return (scores(sources).array() - scores.maxCoeff()).cast<double>().exp();
}

}  // namespace

double log_share_of_places(Posterior& posterior, const Configuration& best) {
  double share = 0;
  for (Index d = 0; d < std::ssize(best.dipoles); ++d) {
    const VectorF scores = posterior.scan(best.dipoles, d);
    share += std::log(relative_likelihoods(scores, plausible(scores)).sum() *
                      static_cast<double>(d + 1) / static_cast<double>(scores.size() - d));
  }
  return share;
}

VectorF evidence_for_each(Posterior& posterior, const Configuration& configuration) {
  VectorF evidence(std::ssize(configuration.dipoles));
  for (Index d = 0; d < evidence.size(); ++d) {
    Dipoles others = without(configuration.dipoles, d);
    evidence[d] = static_cast<float>(configuration.log_likelihood - posterior.fit(others));
  }
  return evidence;
}

Index spatial_median(const VectorF& map, const Points& positions) {
  const Indices sources = plausible(map);
  const Points places = positions(Eigen::indexing::all, sources);
  const Vector weights = relative_likelihoods(map, sources);
  const Indices rivals = top(map, std::min(kMedianRivals, std::ssize(sources)));
  const auto expected_distance = [&](Index i) {
    return (places.colwise() - positions.col(i)).colwise().norm().dot(weights);
  };
  VectorF nearness(std::ssize(rivals));
  for (Index r = 0; r < nearness.size(); ++r)
    nearness[r] = static_cast<float>(-expected_distance(rivals[r]));
  return rivals[top(nearness, 1).front()];
}

Region region_around(Index center, const VectorF& map, const Model& model, double displacement) {
  const Points& positions = model.sources.positions;
  const Vector distances = (positions.colwise() - positions.col(center)).colwise().norm();
  const double spacing = (distances.array() > 0).select(distances, 0.01).minCoeff();
  const double blur = std::hypot(displacement, kOffGridPerSpacing * spacing, model.misplacement);
  const Indices sources = plausible(map);
  const Vector weights = relative_likelihoods(map, sources);

  double low = 0;
  Region region{distances.maxCoeff() + 4 * blur};
  while (region.radius - low > 1e-5) {
    const double radius = (low + region.radius) / 2;
    double inside = 0;
    for (Index s = 0; s < weights.size(); ++s)
      inside += weights[s] * inside_ball(distances[sources[s]] / blur, radius / blur);
    (inside < kCredibility * weights.sum() ? low : region.radius) = radius;
  }
  region.members = first_indices(distances.size());
  std::erase_if(region.members, [&](Index i) { return distances[i] > region.radius; });
  return region;
}

}  // namespace qm

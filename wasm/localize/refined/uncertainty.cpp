#include "localize/refined/uncertainty.h"

#include <numbers>

#include "linalg/order.h"

namespace qm {
namespace {

constexpr double kCredibility = 0.95;
constexpr double kSlack = 0.3;  // of its own Δ, that a dipole keeps as its posterior is mapped
constexpr Index kMedianRivals = 16;
constexpr int kMedianSteps = 20;
constexpr double kMedianBlur = 0.0015;  // m: no place is known better
constexpr float kNegligible = 16;       // nats under the best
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

Eigen::ArrayXd distances_from(const Vec3& point, const Cloud& cloud) {
  return ((cloud.places.colwise() - point).colwise().squaredNorm().array() +
          kMedianBlur * kMedianBlur)
      .sqrt();
}

// By Weiszfeld's iteration.
Vec3 middle_of(const Cloud& cloud) {
  Vec3 middle = cloud.places.lazyProduct(cloud.weights) / cloud.weights.sum();
  for (int step = 0; step < kMedianSteps; ++step) {
    const Vector pulls = cloud.weights.array() / distances_from(middle, cloud);
    middle = cloud.places.lazyProduct(pulls) / pulls.sum();
  }
  return middle;
}

}  // namespace

double log_evidence(Posterior& posterior, const Configuration& best) {
  double evidence = best.log_likelihood;
  for (Index d = 0; d < std::ssize(best.dipoles); ++d) {
    const VectorF scores = posterior.scan(best.dipoles, d);
    evidence += std::log(relative_likelihoods(scores, plausible(scores)).sum() *
                         static_cast<double>(d + 1) / static_cast<double>(scores.size() - d));
  }
  return evidence;
}

VectorF posterior_map(Posterior& posterior, const Dipoles& dipoles, Index d) {
  return posterior.scan(dipoles, d, kSlack);
}

Indices allowed(Indices sources, const VectorF& map) {
  // A flattened map has shrunk its impossible values too.
  const auto is_out = [&](Index i) { return map[i] < kImpossible * 1e-15F; };
  sources.erase(std::remove_if(sources.begin() + 1, sources.end(), is_out), sources.end());
  return sources;
}

Cloud cloud_of(const VectorF& map, const Points& positions) {
  const Indices sources = plausible(map);
  return {positions(Eigen::all, sources), relative_likelihoods(map, sources)};
}

Index spatial_median(const Cloud& cloud, const VectorF& map, const Points& positions) {
  const VectorF nearness =
      -(positions.colwise() - middle_of(cloud)).colwise().squaredNorm().cast<float>();
  Indices rivals = top(map, kMedianRivals);
  for (const Index i : top(nearness, kMedianRivals)) rivals.push_back(i);
  rivals = allowed(std::move(rivals), map);
  Vector expected(std::ssize(rivals));
  for (Index r = 0; r < expected.size(); ++r)
    expected[r] = distances_from(positions.col(rivals[r]), cloud).matrix().dot(cloud.weights);
  Index best = 0;
  expected.minCoeff(&best);
  return rivals[best];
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

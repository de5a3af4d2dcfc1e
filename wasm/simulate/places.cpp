#include "simulate/places.h"

#include "linalg/order.h"
#include "support/error.h"

namespace qm {
namespace {

// A source may have no eligible one near it, and then the draw starts again.
constexpr int kPlacingAttempts = 20;
// The opposite bank faces the other way. The next fold faces alike, but lies off this one's plane.
constexpr double kLeastBankCosine = 0.5;
constexpr double kMostBankHeight = 0.005;  // m

// Fewer than `count`, if the room runs out.
Indices try_places(const Points& positions, Indices free, Index count, const Spacing& spacing,
                   Random& random) {
  Indices places;
  for (Indices near = free; std::ssize(places) < count && !near.empty();) {
    const Index chosen = places.emplace_back(near[random.below(std::ssize(near))]);
    const auto distance = [&](Index i) {
      return (positions.col(i) - positions.col(chosen)).norm();
    };
    std::erase_if(free, [&](Index i) { return distance(i) < spacing.least; });
    near = free;
    std::erase_if(near, [&](Index i) { return distance(i) > spacing.most; });
  }
  return places;
}

}  // namespace

Indices eligible_sources(const Model& model, const Eligibility& rule) {
  const SourceSpace& space = model.sources;
  if (!space.has_normals()) {
    throw InputError(
        "Simulated sources point along the cortical normal, and this source space has none. "
        "Give a forward solution on a surface.");
  }
  Vector visibility(space.count());
  for (Index i = 0; i < space.count(); ++i)
    visibility[i] = (model.gain.core(i) * space.normals.col(i)).norm();
  Vec3 center;
  for (Index axis = 0; axis < 3; ++axis) center[axis] = median(space.positions.row(axis));
  const Vector radii = (space.positions.colwise() - center).colwise().norm();
  const double least_visibility = quantile(visibility, rule.least_visibility);
  const double most_visibility = quantile(visibility, rule.most_visibility);
  const double least_radius = quantile(radii, rule.least_radius);
  Indices eligible = first_indices(space.count());
  std::erase_if(eligible, [&](Index i) {
    return visibility[i] < least_visibility || visibility[i] > most_visibility ||
           radii[i] < least_radius;
  });
  return eligible;
}

Indices draw_places(const Points& positions, const Indices& eligible, Index count,
                    const Spacing& spacing, Random& random) {
  const bool is_bounded = std::isfinite(spacing.most);
  for (int attempt = 0; attempt < (is_bounded ? kPlacingAttempts : 1); ++attempt) {
    Indices places = try_places(positions, eligible, count, spacing, random);
    if (std::ssize(places) == count) return places;
  }
  throw InputError("There is no room for ", count, " sources ", spacing.least * 1e3,
                   is_bounded ? text(" to ", spacing.most * 1e3) : "",
                   " mm apart. Simulate fewer sources.");
}

Indices patch_around(const SourceSpace& space, Index center, double radius) {
  const Vec3 normal = space.normals.col(center);
  Indices patch = first_indices(space.count());
  std::erase_if(patch, [&](Index i) {
    const Vec3 offset = space.positions.col(i) - space.positions.col(center);
    return offset.norm() > radius || normal.dot(space.normals.col(i)) < kLeastBankCosine ||
           std::abs(normal.dot(offset)) > kMostBankHeight;
  });
  return patch;
}

}  // namespace qm

#include "anatomy/nearest.h"

#include <algorithm>

namespace qm {
namespace {

// Trying this many points is quicker than splitting them.
constexpr std::size_t kLeafSize = 16;

}  // namespace

Nearest::Nearest(Points points) : points_(std::move(points)) {
  for (Index i = 0; i < points_.cols(); ++i) nodes_.push_back({points_.col(i), i});
  split(nodes_, 0);
}

void Nearest::split(std::span<Node> range, Index axis) {
  if (range.size() <= kLeafSize) return;
  const std::size_t middle = range.size() / 2;
  std::nth_element(range.begin(), range.begin() + std::ssize(range) / 2, range.end(),
                   [axis](const Node& a, const Node& b) { return a.place[axis] < b.place[axis]; });
  split(range.first(middle), (axis + 1) % 3);
  split(range.subspan(middle + 1), (axis + 1) % 3);
}

void Nearest::search(std::span<const Node> range, Index axis, const Vec3& place, Best& best) {
  const std::size_t middle = range.size() / 2;
  const bool is_leaf = range.size() <= kLeafSize;
  for (const Node& node : is_leaf ? range : range.subspan(middle, 1)) {
    const double square = (place - node.place).squaredNorm();
    if (square < best.square) best = {node.point, square};
  }
  if (is_leaf) return;
  const double across = place[axis] - range[middle].place[axis];
  const auto lower = range.first(middle);
  const auto upper = range.subspan(middle + 1);
  search(across < 0 ? lower : upper, (axis + 1) % 3, place, best);
  if (across * across < best.square)
    search(across < 0 ? upper : lower, (axis + 1) % 3, place, best);
}

Index Nearest::to(const Vec3& place) const {
  Best best;
  search(nodes_, 0, place, best);
  return best.point;
}

Indices Nearest::to_each(const Points& places) const {
  Indices found(places.cols());
  for (Index i = 0; i < places.cols(); ++i) found[i] = to(places.col(i));
  return found;
}

}  // namespace qm

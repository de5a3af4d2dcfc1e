#pragma once

#include <limits>
#include <span>

#include "linalg/types.h"

namespace qm {

// Finds the nearest of a fixed set of points: a k-d tree, kept as an order of the points.
class Nearest {
 public:
  explicit Nearest(Points points);

  Index to(const Vec3& place) const;
  Indices to_each(const Points& places) const;
  const Points& points() const { return points_; }

 private:
  struct Node {
    Vec3 place;
    Index point = 0;
  };
  struct Best {
    Index point = 0;
    double square = std::numeric_limits<double>::infinity();
  };

  static void split(std::span<Node> range, Index axis);
  static void search(std::span<const Node> range, Index axis, const Vec3& place, Best& best);

  Points points_;
  std::vector<Node> nodes_;  // the middle of each long range splits it, along x, y and z in turn
};

}  // namespace qm

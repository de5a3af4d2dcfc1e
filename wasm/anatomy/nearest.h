#pragma once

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
  Points points_;
  Indices order_;  // the middle of each range splits it, along x, y and z in turn
};

}  // namespace qm

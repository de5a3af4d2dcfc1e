#include "anatomy/nearest.h"

#include <limits>

#include "linalg/order.h"

namespace qm {
namespace {

struct Branch {
  Index first = 0;
  Index end = 0;
  Index axis = 0;
  double least_square = 0;  // none of its points is nearer than this

  Index middle() const { return (first + end) / 2; }
  Branch side(bool is_upper, double square) const {
    return {is_upper ? middle() + 1 : first, is_upper ? end : middle(), (axis + 1) % 3, square};
  }
};

}  // namespace

Nearest::Nearest(Points points)
    : points_(std::move(points)), order_(first_indices(points_.cols())) {
  for (std::vector<Branch> open{{0, points_.cols()}}; !open.empty();) {
    const Branch branch = open.back();
    open.pop_back();
    if (branch.end - branch.first < 2) continue;
    std::nth_element(order_.begin() + branch.first, order_.begin() + branch.middle(),
                     order_.begin() + branch.end, [&](Index a, Index b) {
                       return points_(branch.axis, a) < points_(branch.axis, b);
                     });
    for (const bool is_upper : {false, true}) open.push_back(branch.side(is_upper, 0));
  }
}

Index Nearest::to(const Vec3& place) const {
  Index best = 0;
  double least = std::numeric_limits<double>::infinity();
  for (std::vector<Branch> open{{0, points_.cols()}}; !open.empty();) {
    const Branch branch = open.back();
    open.pop_back();
    if (branch.first >= branch.end || !(branch.least_square < least)) continue;
    const Index point = order_[branch.middle()];
    const Vec3 offset = place - points_.col(point);
    if (offset.squaredNorm() < least) {
      least = offset.squaredNorm();
      best = point;
    }
    const double across = offset[branch.axis];
    open.push_back(branch.side(across < 0, std::max(branch.least_square, across * across)));
    open.push_back(branch.side(across >= 0, branch.least_square));
  }
  return best;
}

Indices Nearest::to_each(const Points& places) const {
  Indices found(places.cols());
  for (Index i = 0; i < places.cols(); ++i) found[i] = to(places.col(i));
  return found;
}

}  // namespace qm

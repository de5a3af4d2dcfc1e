#include "linalg/gain.h"

#include <array>

#include "linalg/dense.h"

namespace qm {
namespace {

// Below this share of the largest singular value, a direction is rounding error of float32.
constexpr double kNoDirection = 1e-5;

// In double precision: the weakest direction can be a thousandth of the strongest.
Mat3 precise_gram(ConstPanel panel, Index lane) {
  Mat3 total = Mat3::Zero();
  for (const Lanes3& row : panel) {
    const Vec3 v = row.lane(lane);
    total.noalias() += v * v.transpose();
  }
  return total;
}

}  // namespace

Gain Gain::from_blocks(Blocks blocks, Index columns) {
  const Index count = blocks.count();
  Gain gain{std::move(blocks), Blocks(count, 1), std::vector<Mat3>(count), columns};
  for (Index p = 0; p < gain.basis.panels(); ++p) {
    const Panel panel = gain.basis.panel(p);
    LanesMat to_basis{};
    for (Index lane = 0; lane < gain.basis.lanes_in(p); ++lane) {
      const auto [squares, axes] = spectrum3(precise_gram(panel, lane));
      Vec3 values = Vec3::Zero();
      Vec3 inverses = Vec3::Zero();
      for (Index c = 0; c < columns && squares[c] > kNoDirection * kNoDirection * squares[0]; ++c) {
        values[c] = std::sqrt(squares[c]);
        inverses[c] = 1 / values[c];
      }
      gain.singular.set_row(p * kLanes + lane, 0, values);
      gain.axes[p * kLanes + lane] = axes;
      to_basis.set_lane(lane, inverses.asDiagonal() * axes.transpose());
    }
    for (Lanes3& row : panel) row = to_basis * row;
  }
  gain.sketch = Sketch(gain.basis);
  return gain;
}

Gain Gain::subset(const Indices& chosen) const {
  Gain part{basis.subset(chosen), singular.subset(chosen), {}, columns};
  for (const Index i : chosen) part.axes.push_back(axes[i]);
  return part;
}

Gain Gain::along(const Points& normals) const {
  Blocks blocks(sources(), rank());
  for (Index p = 0; p < basis.panels(); ++p) {
    LanesMat constrain{};
    for (Index lane = 0; lane < basis.lanes_in(p); ++lane) {
      const Vec3 normal = normals.col(p * kLanes + lane);
      constrain.set_lane(lane, normal * (core(p * kLanes + lane) * normal).transpose());
    }
    for (Index r = 0; r < rank(); ++r) blocks.panel(p)[r] = constrain * basis.panel(p)[r];
  }
  return from_blocks(std::move(blocks), 1);
}

}  // namespace qm

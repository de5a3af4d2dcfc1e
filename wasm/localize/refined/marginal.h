// The likelihood of a dipole at four sources at once, with its moment integrated out.
#pragma once

#include "linalg/simd.h"

namespace qm {

// A dipole of strength a adds ½ a² bᵀ M⁻¹ b for each column, and −½ ln det M once, with
// M = I + a² N = L D Lᵀ.
class Marginal {
 public:
  Marginal(const LanesSym& n, float strength) {
    const float a2 = strength * strength;
    const Lanes one = splat(1);
    const Lanes d1 = max(1 + a2 * n.xx, one);
    l21_ = a2 * n.xy / d1;
    l31_ = a2 * n.xz / d1;
    const Lanes d2 = max(1 + a2 * n.yy - l21_ * l21_ * d1, one);
    l32_ = (a2 * n.yz - l31_ * l21_ * d1) / d2;
    const Lanes d3 = max(1 + a2 * n.zz - l31_ * l31_ * d1 - l32_ * l32_ * d2, one);
    scales_ = Lanes3{sqrt(0.5F / d1), sqrt(0.5F / d2), sqrt(0.5F / d3)} * splat(strength);
    cost_ = 0.5F * log_positive(d1 * d2 * d3);
  }

  Lanes cost() const { return cost_; }
  Lanes gain(Lanes3 b) const {
    b.y -= l21_ * b.x;
    b.z -= l31_ * b.x + l32_ * b.y;
    return dot(b * scales_, b * scales_);
  }

 private:
  Lanes l21_{}, l31_{}, l32_{}, cost_{};
  Lanes3 scales_{};
};

}  // namespace qm

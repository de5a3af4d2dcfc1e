#pragma once

#include "linalg/sketch.h"

namespace qm {

// A gain with each source's block in its own singular basis, Gᵢ = Uᵢ diag(sᵢ) Vᵢᵀ. Every method
// then needs one large product, UᵢᵀY, and 3 × 3 algebra for each source. Directions that a block
// lacks (a fixed orientation, the radial one in a sphere) have a zero column in Uᵢ and a zero in
// sᵢ.
struct Gain {
  Blocks basis;            // Uᵢ
  Blocks singular;         // sᵢ, as one row
  std::vector<Mat3> axes;  // Vᵢ
  Index columns = 3;       // of one source's group: 3 if free, 1 if fixed
  Sketch sketch;           // of Uᵢ; a subset has none

  static Gain from_blocks(Blocks blocks, Index columns);

  Index sources() const { return basis.count(); }
  Index rank() const { return basis.rows(); }
  Vec3 strengths(Index i) const { return singular.row(i, 0); }
  // diag(sᵢ) Vᵢᵀ: from a dipole moment to coefficients of Uᵢ.
  Mat3 core(Index i) const { return strengths(i).asDiagonal() * axes[i].transpose(); }
  Matrix block(Index i) const { return basis.block(i).lazyProduct(core(i)); }

  Gain subset(const Indices& chosen) const;
  // The gain of dipoles held along the given unit vectors.
  Gain along(const Points& normals) const;
};

}  // namespace qm

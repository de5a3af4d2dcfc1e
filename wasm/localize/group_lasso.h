// min ½‖M − AX‖² + α Σⱼ‖Xⱼ‖ over a few groups of three rows: the inner problem of MxNE.
#pragma once

#include "linalg/types.h"

namespace qm {

struct GroupLasso {
  Matrix gram;          // AᵀA
  Matrix correlations;  // AᵀM
  double energy = 0;    // ‖M‖²
  double alpha = 0;

  double primal(const Matrix& x) const;
  // The dual objective at the residual of X, scaled to be feasible. `largest` is maxⱼ‖AⱼᵀR‖.
  double dual(const Matrix& x, double largest) const;

  // Block coordinate descent from X with Anderson extrapolation (Bertrand & Massias, 2021), until
  // the duality gap is under `tolerance`.
  Matrix solve(Matrix x, double tolerance) const;

  // Undoes the penalty's shrinkage: a factor of at least 1 for each group.
  Matrix debias(Matrix x) const;
};

Vector group_norms(const Matrix& rows);

}  // namespace qm

// Depth weighting and ridge fits of source groups: section 3.2 of Ryou & Kim (2026).
#pragma once

#include "linalg/gain.h"

namespace qm {

struct RidgeOptions {
  double depth_exponent = 0.75;  // Gᵢ ← Gᵢ / ‖Gᵢ‖^exponent
  double eta = 0.01;             // α(A) = η · tr(AᵀA) / columns
};

// d = s² / (s² + α) for the sources of a panel. One group's fit to R, equation (8), is then
// Uᵢ diag(d) UᵢᵀR whatever its depth weight, since α scales with the block.
inline Lanes3 shrinkage(const Gain& gain, Index panel, const RidgeOptions& options) {
  const Lanes3 s = gain.singular.panel(panel)[0];
  const Lanes3 shape = s * (1 / max(s.x, splat(1e-30F)));
  const Lanes3 squares = shape * shape;
  const auto share = static_cast<float>(options.eta / static_cast<double>(gain.columns));
  const Lanes alpha = max(dot(shape, shape) * share, splat(1e-30F));
  return {squares.x / (squares.x + alpha), squares.y / (squares.y + alpha),
          squares.z / (squares.z + alpha)};
}

// Equation (9), squared: s(R)² = ‖R‖² − ‖R − F(R)‖² = Σ (2d − d²) e, where e holds the squared
// norms of the rows of UᵢᵀR.
inline Lanes energy_reduction(const Lanes3& d, const Lanes3& e) { return dot(d + d - d * d, e); }

inline Lanes3 row_energies(ConstPanel projections) {
  Lanes3 total{};
  for (const Lanes3& sample : projections) total += sample * sample;
  return total;
}

// Equation (11), several groups fitted together: argmin ‖Y − G_S B‖² + α(G_S) ‖B‖².
struct JointFit {
  Matrix basis;         // U_S: rank × 3·groups
  Matrix coefficients;  // C, so that the fit is U_S C: 3·groups × samples
  Matrix moments;       // with the depth weights undone, x y z for each group: 3·groups × samples
};
JointFit fit_jointly(const Gain& gain, const Indices& groups, const Matrix& data,
                     const RidgeOptions& options);

}  // namespace qm

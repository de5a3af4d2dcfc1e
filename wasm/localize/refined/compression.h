// Step 2 of `refined`: reduce the response to the few time courses that stand out of the noise, and
// measure the noise that comes with them.
#pragma once

#include "localize/refined/cosines.h"

namespace qm {

// The noise of a column, in the informative patterns: D^½ (I + V Λ Vᵀ) D^½. At the response's
// frequencies the brain's own background is stronger than the covariance says, above all in a few
// directions V, where it is as dipolar as a response. The fields of the eyes are among them.
struct ColumnNoise {
  Vector weights;     // D^−½
  Matrix directions;  // V
  Vector damping;     // 1 − (1 + Λ)^−½

  // A X, where A whitens; and Aᵀ X.
  Matrix whiten(const Matrix& columns) const;
  Matrix whiten_transposed(const Matrix& columns) const;
};

struct Compressed {
  Matrix columns;  // rank × courses: the response along each, weighted by how far it can be trusted
  ColumnNoise noise;
  double duration = 0;  // s, of the window
  Vector slowness;      // the share of each course that is as slow as a drift
};

// At least one column, and at most `courses`.
Compressed compress(const Problem& problem, Index courses, bool is_count_known,
                    const RefinedOptions& options);

}  // namespace qm

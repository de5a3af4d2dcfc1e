// Step 2 of `refined`: reduce the whole response to the few time courses that stand out of the
// noise.
#pragma once

#include "localize/refined/options.h"
#include "localize/refined/time_whitening.h"

namespace qm {

struct Compressed {
  Matrix columns;  // rank × courses: the response along each, weighted by how far it can be trusted
  // For the leading patterns, one over the noise variance in the columns. Rhythms and drifts of the
  // brain's own background make it differ from pattern to pattern.
  Vector precisions;
  Matrix courses;  // samples × courses, orthonormal
};

// How many leading patterns hold all but a trace of the brain's fields.
Index informative_rows(const Model& model);

// Up to `courses` columns; unless the count is known, only those that stand out, which may be none.
Compressed compress(const WhiteResponse& white, const Vector& pattern_shares, Index courses,
                    bool count_known, const RefinedOptions& options);

// Along time courses that are known already, with the precisions that `compress` found.
Compressed compress_along(const Matrix& courses, const WhiteResponse& white,
                          const Vector& precisions, const RefinedOptions& options);

}  // namespace qm

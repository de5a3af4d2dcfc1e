// Finds the time courses that stand out of the noise, whatever their shape.
#pragma once

#include "localize/refined/time_whitening.h"

namespace qm {

inline constexpr Index kSearchedRows = 48;

struct Courses {
  Matrix samples;  // samples × courses, orthonormal
  Vector trust;    // the share of each that is not noise
};

// For the leading patterns, the weight of their energy in a search: near 1 for those that brain
// sources make most.
Vector pattern_damping(const Vector& pattern_shares);

// The leading components of the response, one at a time, after damping the patterns that brain
// sources hardly make and the regions of time and frequency that hold only noise. A weak source
// would be lost among the principal components of all the samples; it is not among those few.
// With a `least_trust` of 0, it stops at the first that noise alone could have made.
Courses leading_courses(const WhiteResponse& white, const Vector& pattern_shares, Index count,
                        double least_trust);

}  // namespace qm

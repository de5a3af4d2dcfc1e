// Step 5 of `refined`: seek a faint source in space and time together.
//
// Compression looks for time courses in any pattern, and so overlooks a source that is under about
// eight times the noise. Far fewer patterns are a dipole's field, so it stands out among those.
#pragma once

#include "localize/refined/posterior.h"

namespace qm {

struct SecondLook {
  VectorF map;  // the log posterior at every source, up to a constant
  Index peak = 0;
  Vector course;  // of a source at the peak: a unit vector
};

// Maps one more dipole, summing over its time course: a wave packet of a few cycles, or else
// `course`, which is what compression gave it. `stronger` are the courses of the sources that have
// more evidence.
SecondLook look_for_faint_source(Posterior& posterior, const Dipoles& others,
                                 const WhiteResponse& white, const Vector& pattern_shares,
                                 const Vector& course, const Matrix& stronger);

}  // namespace qm

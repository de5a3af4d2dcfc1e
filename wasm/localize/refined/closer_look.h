// Step 6 of `refined`: choose among the few points where a clear source may be.
//
// A scan of the whole source space cannot afford each point its own Δ. These few can, and Δ also
// tells on which side of its point the source would lie.
#pragma once

#include "localize/refined/posterior.h"
#include "localize/refined/uncertainty.h"

namespace qm {

// The posterior of a dipole over the best points of its `map`.
Cloud look_closer(const Isolated& dipole, const VectorF& map, const Model& model);

}  // namespace qm

// Step 4 of `refined`: climb the posterior over the whole source space.
#pragma once

#include "localize/refined/posterior.h"

namespace qm {

struct Configuration {
  Dipoles dipoles;
  double log_likelihood = 0;
};

// Dipoles at these sources. A QUBO may select too many or too few, which is put right.
Configuration at_sources(Posterior& posterior, const Indices& sources, Index count);

// Moves each dipole in turn to its best source, until none moves.
Configuration relocate(Posterior& posterior, Dipoles dipoles);

// With one more dipole, where it helps most.
Configuration grow(Posterior& posterior, const Configuration& from);

// Relocates, and then tries to trade the least useful dipole for a new one. That frees two dipoles
// which share one source, and one which sits between two.
Configuration optimize(Posterior& posterior, const Configuration& start, const Progress& progress);

}  // namespace qm

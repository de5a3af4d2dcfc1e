// How many sources there are, and how far each may be from where it was found.
#pragma once

#include "localize/estimate.h"
#include "localize/refined/search.h"

namespace qm {

// ln P(data | this many sources), less the same for none: the likelihood summed over where each
// dipole could be with the others held, under a uniform prior on the sets of that size.
double log_evidence(Posterior& posterior, const Configuration& best);

// For each dipole, the smallest ball around it that holds its source with a probability of 95%.
std::vector<Region> credible_regions(Posterior& posterior, const Dipoles& dipoles, const Model& model, const RefinedOptions& options);

}  // namespace qm

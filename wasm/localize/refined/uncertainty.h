// How many sources there are, and how far each may be from where it was found.
#pragma once

#include "localize/estimate.h"
#include "localize/refined/search.h"

namespace qm {

// ln P(data | this many sources), less the same for none: the likelihood summed over where each
// dipole could be with the others held, under a uniform prior on the sets of that size.
double log_evidence(Posterior& posterior, const Configuration& best);

// The log posterior (up to a constant) of dipole d at every source, with the others held.
VectorF posterior_map(Posterior& posterior, const Dipoles& dipoles, Index d);

// For each map, the source nearest its middle, and the smallest ball around that which holds the
// truth with a probability of 95%.
Selection locate(std::vector<VectorF> maps, const Model& model, const RefinedOptions& options);

}  // namespace qm

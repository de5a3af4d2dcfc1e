// How many sources there are, and how far each may be from where it was found.
#pragma once

#include "localize/estimate.h"
#include "localize/refined/search.h"

namespace qm {

// What turns the best set's log likelihood into that of its count: the likelihood is summed over
// where each dipole could be with the others held, under a uniform prior on the sets of that size.
double log_share_of_places(Posterior& posterior, const Configuration& best);

// For each dipole, by how much the log likelihood falls without it.
VectorF evidence_for_each(Posterior& posterior, const Configuration& configuration);

// Among the likeliest sources of a map of log likelihoods, the one with the least expected distance
// from the truth.
Index spatial_median(const VectorF& map, const Points& positions);

// The smallest ball around `center` that holds the truth with a probability of 95%.
Region region_around(Index center, const VectorF& map, const Model& model, double displacement);

}  // namespace qm

// How many sources there are, and how far each may be from where it was found.
#pragma once

#include "localize/estimate.h"
#include "localize/refined/search.h"

namespace qm {

// Where a source may be, and the relative probability of each place.
struct Cloud {
  Points places;
  Vector weights;
};

// ln P(data | this many sources), less the same for none: the likelihood summed over where each
// dipole could be with the others held, under a uniform prior on the sets of that size.
double log_evidence(Posterior& posterior, const Configuration& best);

// The log posterior (up to a constant) of dipole d at every source, with the others held.
VectorF posterior_map(Posterior& posterior, const Dipoles& dipoles, Index d);

// Those of `sources` that the map allows; the first stays in any case.
Indices allowed(Indices sources, const VectorF& map);

Cloud cloud_of(const VectorF& map, const Points& positions);

// The source with the least expected distance from the truth, among those that the map allows.
Index spatial_median(const Cloud& cloud, const VectorF& map, const Points& positions);

// The smallest ball around `center` that holds the truth with a probability of 95%.
Region region_around(Index center, const VectorF& map, const Model& model, double displacement);

}  // namespace qm

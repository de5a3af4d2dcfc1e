// Steps 5 and 6 of `refined`: from the likeliest dipoles to the sources and regions that are
// reported.
#pragma once

#include "localize/methods.h"
#include "localize/refined/search.h"

namespace qm {

// What a posterior was made from.
struct Observation {
  const Model* model;
  const RefinedOptions* options;
  const WhiteResponse* white;
  const Compressed* compressed;
};

// Sets the selection's sources, best supported first, with their regions and orientations.
void place_sources(const Observation& observed, Posterior& posterior, const Configuration& best,
                   Selection& selection);

}  // namespace qm

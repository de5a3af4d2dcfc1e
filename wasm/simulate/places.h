// Where simulated sources lie.
#pragma once

#include <limits>

#include "localize/model.h"
#include "support/random.h"

namespace qm {

// Quantiles over the source space. The defaults are the paper's: sources that the sensors see well
// enough, and that are not central.
struct Eligibility {
  double least_visibility = 0.45;
  double most_visibility = 1;
  double least_radius = 0.25;
};

// A source space without normals is an InputError.
Indices eligible_sources(const Model& model, const Eligibility& rule = {});

// In metres. Each source is `least` from all others, and within `most` of the one before it.
struct Spacing {
  double least = 0;
  double most = std::numeric_limits<double>::infinity();
};

Indices draw_places(const Points& positions, const Indices& eligible, Index count,
                    const Spacing& spacing, Random& random);

// The sources within `radius` of one, itself included, that lie on its bank of the fold.
Indices patch_around(const SourceSpace& space, Index center, double radius);

}  // namespace qm

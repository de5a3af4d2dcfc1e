// Views into a head and a fit, for people to look at.
#pragma once

#include "localize/methods.h"

namespace qm {

// What a given set of sources leaves of the data.
struct Explanation {
  // rank × samples, in standard deviations of the average's noise.
  Matrix whitened;
  Matrix residual;
  Vector whitened_power;  // the mean square of each sample; noise alone gives 1
  Vector residual_power;
  Vector residual_field;  // at the peak, in the sensors' units
  double goodness_of_fit = 0;
};
Explanation explain(const Problem& problem, const Settings& settings, const Selection& selection);

// The field of those sources, as channels × samples.
Matrix modelled_field(const Problem& problem, const Settings& settings, const Selection& selection);

// One dipole as the sensors see it. Visibilities are whitened sizes, over the largest on the head.
struct SourceView {
  Vector field;  // of 1 A·m
  double visibility = 0;
  Mat3 axes = Mat3::Identity();  // its orientations, from the most to the least visible
  Vec3 axis_visibility = Vec3::Zero();
  VectorF similarity;   // for every source, the cosine between its closest field and this one
  VectorF sensitivity;  // for every source, its visibility along its normal
};
SourceView view_source(const Model& model, Index source, const Vec3& orientation);

}  // namespace qm

// Step 1 of `refined`: the response as cosines, each divided by the size of its noise.
//
// Stationary noise has nearly independent cosine coefficients. Offsets and drifts are just large
// noise in the slowest of them, and the stop band of a filter is small noise in the fastest.
#pragma once

#include "localize/problem.h"
#include "localize/refined/options.h"

namespace qm {

struct CosineResponse {
  double duration = 0;     // s, of the stretch around the window
  double window_from = 0;  // s, from the stretch's start
  double window_to = 0;
  Matrix samples;  // rank × samples: the stretch, averaged down if it is fast
  Matrix cosines;  // samples × cosines, orthonormal
  Vector hertz;    // of each cosine
  Vector scales;   // for each cosine, one over the size of its noise
  Matrix ends;     // cosines × 2, orthonormal: the kinks at the two ends, scaled
  Matrix eyes;     // in the informative patterns, orthonormal; none without MEG
  Matrix white;    // the informative patterns × cosines, scaled, without `ends` and `eyes`
  // For the first patterns, the weight of their energy in a search: near 1 for those that brain
  // sources make most.
  Vector emphasis;
  // 1 for the samples before time zero and in the window, and 0 for the rest, where a response that
  // is not asked for may lie.
  Vector is_background;
};

// The noise is measured in what the `sources` strongest patterns leave, so it needs no baseline.
CosineResponse to_cosines(const Problem& problem, Index sources, const RefinedOptions& options);

// The mean of each value and its neighbours, over a band that widens with the index.
Vector smoothed(const Vector& values, Index least_reach);

}  // namespace qm

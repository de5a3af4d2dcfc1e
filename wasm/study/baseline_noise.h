// What the samples before the stimulus say about the noise.
#pragma once

#include "localize/whitener.h"

namespace qm {

inline constexpr Index kShortestBaseline = 10;

struct NoiseEstimate {
  Matrix covariance;  // of one epoch
  Index samples = 0;
  double shrinkage = 0;
  bool from_baseline = true;  // or else from the whole of a recording that has none
};

// Pools the conditions' baselines, and shrinks their correlations by the rule of Schäfer & Strimmer
// (2005), counting only as many samples as their autocorrelation leaves independent. The target is
// sensor noise plus independent dipoles with these fields, in the proportion that fits best.
NoiseEstimate estimate_noise(const std::vector<Response>& conditions, const Matrix& brain_fields);

// The directions in which MEG data of a known rank have nothing: channels × directions.
Matrix empty_directions(const std::vector<Channel>& channels,
                        const std::vector<Response>& conditions, Index rank);

void subtract_baseline_mean(Response& response);

// The whitened baselines' variance over what the covariance and the averages predict, if there are
// any.
std::optional<double> baseline_variance_ratio(const std::vector<Response>& conditions,
                                              const Whitener& whitener);

}  // namespace qm

// What the samples before the stimulus say about the noise.
#pragma once

#include "localize/whitener.h"

namespace qm {

inline constexpr Index kShortestBaseline = 10;

enum class Span : std::uint8_t { kBaseline, kWhole };

// The conditions side by side, each about its own mean and scaled to the size of one epoch's noise.
// Long recordings are thinned out.
Matrix pooled_about_mean(const std::vector<Response>& conditions, Span span);

struct NoiseEstimate {
  Matrix covariance;  // of one epoch
  Index samples = 0;
  double shrinkage = 0;
  bool from_baseline = true;  // or else diagonal, for a recording that has none
};

// Pools the conditions' baselines, and shrinks their correlations by the rule of Schäfer & Strimmer
// (2005), counting only as many samples as their autocorrelation leaves independent. The target is
// sensor noise plus independent dipoles with these fields, in the proportion that fits best.
// Without a baseline, correlations could only come from the response, and whitening by them would
// cancel it. The estimate is then one variance for each type of sensor.
NoiseEstimate estimate_noise(const std::vector<Channel>& channels,
                             const std::vector<Response>& conditions, const Matrix& brain_fields);

// Subtracts each channel's mean before time zero. `is_asked` is false where that only prepares for
// estimating the noise.
Finding subtract_baseline(std::vector<Response>& conditions, bool is_asked);

// Whether the whitened baselines have the variance that the covariance and the averages predict.
Finding check_whitening(const std::vector<Response>& conditions, const Whitener& whitener);

}  // namespace qm

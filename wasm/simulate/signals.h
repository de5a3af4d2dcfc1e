// Time courses and noise of a simulated trial.
#pragma once

#include "simulate/trial.h"
#include "support/random.h"

namespace qm {

inline constexpr Index kTrialSamples = 300;
inline constexpr double kTrialRate = 600.614990234375;  // Hz, as the sample dataset
inline constexpr double kTrialStart = -60 / kTrialRate;

// Random amplitude and latency, as the waveform has them.
PlacedSource draw_timing(Index index, Waveform waveform, Random& random);

// samples × sources, in A·m.
Matrix time_courses(const std::vector<PlacedSource>& sources, const TrialOptions& options);

// White noise through an all-pole filter fitted to the sample subject's magnetometers, and not
// renormalised, as in MNE-Python's simulator: rows × samples.
Matrix coloured_noise(Index rows, Random& random);
// The variance of that noise once the filter has settled.
double coloured_noise_variance();

}  // namespace qm

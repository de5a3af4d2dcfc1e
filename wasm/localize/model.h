#pragma once

#include "head/forward.h"
#include "linalg/gain.h"
#include "localize/whitener.h"
#include "support/cache.h"
#include "support/progress.h"

namespace qm {

// A whitened head: prepared once, and then used for every trial, condition and method.
struct Model {
  std::vector<Channel> channels;
  SourceSpace sources;
  // A pattern is one whitened coordinate: a combination of the channels whose noise has a variance
  // of one. They are turned so that those in which brain sources are strongest come first.
  Whitener whitener;
  Vector pattern_shares;  // of a typical source's field in each pattern; they sum to 1
  Gain gain;
  Matrix eyes;   // an orthonormal basis of the eyes' whitened fields
  Vector blink;  // on the channels, projected and of unit length; zero without EEG
  // The largest eigenvalue of GᵢᵀGᵢ before whitening, on one type of channel: MNE's measure of
  // depth.
  Vector sensor_power;
  // m, σ on each axis: how far a template's points may be from the subject's. Zero on their own
  // head.
  double misplacement = 0;

  Cache cache;  // what methods derive from the head alone
};

// `forward` has a row for each of `channels`, under the same name.
Model make_model(const Forward& forward, std::vector<Channel> channels, Whitener whitener,
                 const Progress& progress);

}  // namespace qm

// What a localization returns.
#pragma once

#include "localize/problem.h"

namespace qm {

struct QuboSummary {
  Indices candidates;
  double relative_energy = 0;
  Index proven_up_to = 0;
  std::vector<double> read_energies;
};

// Where a source lies with a probability of 95%.
struct Region {
  double radius = 0;  // m, around the source
  Indices members;    // the points of the source space within it
};

// A method's own answer.
struct Selection {
  Indices sources;
  Points orientations;           // for each source, or none: they are then free in the refit
  std::vector<Region> regions;   // for each source, or none
  std::vector<double> evidence;  // for each source, or none: the log likelihood that it adds
  VectorF map;                   // a distributed method's value at every source
  std::optional<QuboSummary> qubo;
  std::vector<double> count_probabilities;  // of 0, 1, 2, … sources
  bool is_ranked = false;  // or else the estimate orders the sources by their peak moment
  Diagnostics diagnostics;
};

struct Source {
  Index index = 0;
  Vec3 orientation = Vec3::Zero();
  Vector moment;    // A·m along the orientation, over the whole epoch
  double peak = 0;  // its largest size in the window
  Index peak_sample = 0;
  std::optional<Region> region;
  std::optional<double> evidence;
  Matrix moments;  // x, y and z × samples: unless it is held, a fitted moment turns over time
};

struct Estimate {
  Window window;
  std::vector<Source> sources;  // strongest first
  // The share of the whitened data in the window that all the sources together explain.
  double goodness_of_fit = 0;
  // The share of the signal above the noise that they explain; none if noise would fit as well.
  std::optional<double> signal_explained;
  Matrix fit_basis;  // the whitened fit over the whole epoch is this times the coefficients
  Matrix fit_coefficients;
  Selection selection;
};

}  // namespace qm

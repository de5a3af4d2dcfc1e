// Simulated trials: section 4.1 of Ryou & Kim (2026), and harder ones that no method's model made.
#pragma once

#include "simulate/courses.h"
#include "simulate/true_head.h"

namespace qm {

enum class Waveform : std::uint8_t {
  kBurst,  // equations (24) and (25): 50 nAm at 30 Hz under a Gaussian of 50 ms, at 150 ± 50 ms
  kPeak,   // like an evoked component: one Gaussian peak of uneven size, width and latency
};

struct PlacedSource {
  Index index = 0;
  double amplitude = 50e-9;  // A·m
  double latency = 0.15;     // s
  // rad. With a tilt, the source leaves the cortex's normal: 0 is tangential, and π/2 is the
  // direction that the sensors see least. The turn is about that direction, from upward.
  std::optional<double> tilt;
  double turn = 0;
};

struct TrialOptions {
  std::uint32_t seed = 0;
  Index sources = 2;
  Index averages = 30;
  std::optional<double> noise_scale;  // the head's calibrated one if not given
  Waveform waveform = Waveform::kBurst;
  std::optional<double> correlation;  // of each time course with the first; as timed if not given
  std::optional<std::vector<PlacedSource>> placed;  // instead of random sources
  // Sources off the grid and off the normal, another conductor, and a head moved by 2 mm and 1°.
  bool mismatch = false;
  // A further movement that the solver is not told about.
  double head_shift = 0;  // m, to the right
  double head_turn = 0;   // rad, about the vertical
};

struct TrueSource {
  TrueDipole dipole;
  double amplitude = 0;        // A·m
  double latency = 0;          // s
  Vector moment;               // A·m
  std::optional<Shape> shape;  // in a recorded trial
  Indices patch;               // the points that share the moment; none for a single dipole
};

struct Trial {
  Response response;
  std::vector<TrueSource> sources;
  Matrix topographies;  // channels × sources: the field of 1 A·m
  double noise_scale = 0;
  std::optional<std::pair<double, double>> window;  // s: what every method is to be told
};

class Simulator {
 public:
  Simulator(const Study& study, TrueHead head);

  Trial simulate(const TrialOptions& options);
  double calibrated_noise_scale() const;

 private:
  std::vector<PlacedSource> draw_sources(const TrialOptions& options) const;
  Matrix moved_fields(const TrialOptions& options, std::vector<TrueSource>& sources);

  const Study* study_;
  TrueHead head_;
  Indices eligible_;
};

}  // namespace qm

// Short-time Fourier analysis at several scales: sines and cosines under smooth windows.
#pragma once

#include "linalg/blocks.h"

namespace qm {

// Windows of one width, centred from the first sample to the last.
struct Scale {
  Index hop;
  MatrixF waves;  // the cosine and the sine of 0, 1, 2, … cycles
  Factor analysis;

  Index length() const { return waves.rows(); }
  Index packets() const { return waves.cols() / 2; }
  Index frames(Index samples) const { return samples / hop + 1; }
  Index start(Index frame) const { return frame * hop - length() / 2; }
};
using Scales = std::vector<Scale>;

// Every frequency, in windows an octave apart in width and a quarter apart in time.
const Scales& broadband_scales();
// Only packets of a few cycles, closer in width and in time, as they leave this filter.
Scales brief_scales(const Vector& filter);

// The mix of a packet's cosine and sine that has most energy, and that energy: for a row of white
// noise along any one mix, it would be 1 on average.
struct Phase {
  Eigen::Vector2f weights;
  float energy;
};

// Each packet has two coefficients, in adjacent columns. In white noise of unit variance, their
// squares sum to 1 on average wherever the window lies inside the signal.
class WavePackets {
 public:
  WavePackets(const Scales& scales, Index samples);

  Index count() const { return cycles_.size(); }
  const VectorF& cycles() const { return cycles_; }
  const VectorF& hops() const { return hops_; }
  const VectorF& centers() const { return centers_; }  // samples
  // rows × samples in; 2·count columns out, whose rows are the same in another order, and zeros.
  MatrixF analyze(const Matrix& signals) const;
  Phase best_phase(const MatrixF& coefficients, Index packet) const;
  // The sum of the packets with these 2·count weights.
  Vector synthesize(const VectorF& weights) const;
  // For each packet, the mean energy that packets of its scale and frequency have in `noise`, as
  // far as its few samples can be believed; at least `white_level`.
  VectorF noise_energies(const Matrix& noise, double white_level) const;

 private:
  const Scales* scales_;
  Index samples_;
  Index margin_;
  VectorF cycles_;
  VectorF hops_;
  VectorF centers_;
};

}  // namespace qm

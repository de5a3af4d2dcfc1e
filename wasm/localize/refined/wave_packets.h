// Short-time Fourier analysis at several scales: sines and cosines under Hann windows.
#pragma once

#include "linalg/types.h"

namespace qm {

// Each packet has two coefficients, in adjacent columns. In white noise of unit variance, their
// squares sum to 1 on average wherever the window lies inside the signal.
class WavePackets {
 public:
  explicit WavePackets(Index samples);

  Index count() const { return count_; }
  // rows × samples in; 2·count columns out, whose rows are the same in another order, and zeros.
  MatrixF analyze(const Matrix& signals) const;
  // The sum of the packets with these 2·count weights.
  Vector synthesize(const VectorF& weights) const;
  // For each packet, the mean energy that packets of its scale and frequency have in `noise`.
  VectorF noise_energies(const Matrix& noise) const;

 private:
  Index samples_;
  Index count_ = 0;
};

}  // namespace qm

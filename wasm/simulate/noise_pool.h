// Filtered stretches of a background, held in memory, and averages of epochs cut from them.
#pragma once

#include "simulate/background.h"
#include "support/random.h"

namespace qm {

class NoisePool {
 public:
  // `lowpass` is in Hz, and 0 for none. With one, the rate is halved if it stays above 100 Hz.
  NoisePool(const Background& background, const std::vector<Channel>& channels, double lowpass,
            const Progress& progress);

  // The mean of epochs from random times, less its baseline's mean. Each has a random sign, so that
  // the recording's own responses cancel, even those that repeat steadily.
  Response draw(Index averages, Random& random) const;

  // A function of time at the samples of an epoch, through the pool's low-pass.
  Vector sample(const std::function<double(double)>& signal) const;

 private:
  Index step_;  // the recording's samples in one of the pool's
  double sample_rate_;
  Index before_;  // an epoch's samples before time zero
  Index length_;
  Vector kernel_;    // of the low-pass, at the recording's rate
  MatrixF samples_;  // channels × the stretches, end to end
  Indices starts_;   // of every epoch that lies in one stretch and holds no NaN
};

}  // namespace qm

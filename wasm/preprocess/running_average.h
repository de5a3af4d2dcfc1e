// The average of one event's epochs, and averages of the same epochs in which the response cancels.
#pragma once

#include "head/recording.h"
#include "support/random.h"

namespace qm {

class RunningAverage {
 public:
  RunningAverage(Index noise_averages, std::uint32_t seed)
      : signs_(noise_averages), random_(seed, Stream::kBootstrap) {}

  void add(const MatrixF& epoch);
  // Fills the data, the count of averages and the noise averages. It needs an epoch.
  Response finish() &&;

 private:
  Index count_ = 0;
  Matrix sum_;
  std::vector<MatrixF> signed_sums_;
  // Of the latest epoch. The first of each pair draws its sign, and the second takes the other.
  std::vector<float> signs_;
  Random random_;
};

// a − b, which is as noisy as an average of 1 / (1/nₐ + 1/n_b) epochs.
Response difference_of(const Response& a, const Response& b);

}  // namespace qm

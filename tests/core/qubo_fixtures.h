// Small QUBOs on the tests' head.
#pragma once

#include "fixtures.h"

namespace qm::test {

inline QuboOptions small_options(Index candidates) {
  return {.screening = {candidates, candidates / 2, 4, candidates / 2},
          .templates_per_round = candidates / 3};
}

// Some samples of three random sources in noise.
inline Matrix whitened(std::uint32_t seed, Index first, Index samples) {
  Random random(seed, Stream::kPlaces);
  const Response response =
      response_to({random.below(203), random.below(203), random.below(203)}, seed, 2);
  return small_model().whitener.whiten(response.data).middleCols(first, samples);
}

inline Formulation formulate(const Gain& gain, const Matrix& data, Index peak, Index count,
                             const QuboOptions& options) {
  ScannedData scanned(gain, data, peak);
  return qm::formulate(gain, scanned, count, options, {});
}

inline Indices random_support(Random& random, Index size) {
  Indices support = first_indices(size);
  const double share = random.uniform(0, 0.3);
  std::erase_if(support, [&](Index /*variable*/) { return random.uniform() > share; });
  return support;
}

}  // namespace qm::test

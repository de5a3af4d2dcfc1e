#pragma once

#include <array>

#include "linalg/simd.h"

namespace qm {

// Multiplies and adds in registers alone, in independent chains, and returns how many
// floating-point operations that took. Timed, it gives the ceiling against which the gain product
// is judged.
inline double exercise_arithmetic(Index rounds) {
  constexpr int kChains = 7;
  volatile float opaque = 1;
  const Lanes one = splat(opaque);
  std::array<Lanes, kChains> products{};
  std::array<Lanes, kChains> sums{};
  for (int c = 0; c < kChains; ++c) products[c] = sums[c] = splat(opaque);
  for (Index round = 0; round < rounds; ++round) {
    for (int c = 0; c < kChains; ++c) {
      products[c] *= one;
      sums[c] += one;
    }
  }
  for (int c = 0; c < kChains; ++c) opaque = sum(products[c] + sums[c]);
  return 2.0 * kChains * kLanes * static_cast<double>(rounds);
}

}  // namespace qm

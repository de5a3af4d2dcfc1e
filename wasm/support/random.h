#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>

#include "linalg/types.h"

namespace qm {

// Independent streams of one seed, so that changing the sources leaves the noise as it was.
enum class Stream : std::uint8_t {
  kPlaces,
  kWaveforms,
  kNoise,
  kMismatch,
  kAnnealing,
  kBootstrap,
  kHardware
};

// The standard fixes the engine's output but not that of its distributions. These are written out,
// so that a seed in a saved link means the same trial whichever compiler built the module.
class Random {
 public:
  Random(std::uint32_t seed, Stream stream)
      : engine_((static_cast<std::uint64_t>(stream) << 32U) | seed) {}

  std::uint64_t bits() { return engine_(); }
  double uniform() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  Index below(Index count) { return static_cast<Index>(uniform() * static_cast<double>(count)); }

  // Marsaglia's polar method, which yields two at a time.
  double normal() {
    if (has_spare_) {
      has_spare_ = false;
      return spare_;
    }
    while (true) {
      const double x = uniform(-1, 1);
      const double y = uniform(-1, 1);
      const double radius2 = x * x + y * y;
      if (radius2 >= 1 || radius2 == 0) continue;
      const double scale = std::sqrt(-2 * std::log(radius2) / radius2);
      spare_ = y * scale;
      has_spare_ = true;
      return x * scale;
    }
  }

  Matrix normals(Index rows, Index columns) {
    Matrix draws(rows, columns);
    for (double& draw : draws.reshaped()) draw = normal();
    return draws;
  }

  Vec3 direction() { return normals(3, 1).normalized(); }

 private:
  std::mt19937_64 engine_;
  double spare_ = 0;
  bool has_spare_ = false;
};

}  // namespace qm

// The temporal basis of `refined`: sinusoids under Gaussians of several lengths, centred in the
// window. Peaks, biphasic waves, bursts and plateaus each take only a few of them.
#pragma once

#include "localize/refined/cosines.h"

namespace qm {

struct PacketShapes {
  Blocks blocks;  // for each packet, its even and its odd phase as cosines, before scaling
  VectorF log_speeds;
};

// Everything is in the response's scaled cosines, where the noise is white.
class Packets {
 public:
  Packets(const Model& model, const CosineResponse& response, const RefinedOptions& options);

  // Up to `most` packets that hold most energy of all these signals (rows × cosines) together, less
  // the price times the logarithm of their frequency. None is further than `margin` behind the
  // first.
  struct Best {
    double energy = 0;
    double price = 0;
    Matrix phases;  // cosines × 2 or 1, orthonormal
  };
  std::vector<Best> best_for(const Matrix& signals, double speed_price, Index most,
                             double margin) const;

  // The sum of the packets that each add `price` to the fit of one signal, and at least one:
  // orthogonal matching pursuit.
  Vector denoised(const Vector& signal, double price) const;

 private:
  const PacketShapes* shapes_;
  Vector scales_;
  std::vector<LanesSym> inverse_grams_;
};

}  // namespace qm

#pragma once

#include <map>
#include <utility>

#include "linalg/gain.h"

namespace qm {

// UᵢᵀR for every source i, where R = Y − U_S C is what some seed sources S leave of the data:
//
//   UᵢᵀR = UᵢᵀY − (UᵢᵀU_S) C.
//
// UᵢᵀY is the one wide product of a solve. Each new seed costs a product with three columns.
class ResidualScan {
 public:
  enum class Precision : std::uint8_t { kFull, kSketch };

  ResidualScan(const Gain& gain, const Matrix& data, Precision precision = Precision::kFull)
      : gain_(&gain), precision_(precision), projections_(product_with(data)) {}

  const Blocks& projections() const { return projections_; }

  // Calls visit(p, rows) for each panel p, with a row of UᵢᵀR for each sample.
  // `coefficients` is C: 3·seeds × samples.
  template <class Visit>
  void for_each_panel(const Indices& seeds, const Matrix& coefficients, Visit visit) {
    std::vector<const Blocks*> overlaps;
    overlaps.reserve(seeds.size());
    for (const Index seed : seeds) overlaps.push_back(&overlap_with(seed));
    const MatrixF weights = coefficients.cast<float>();
    std::vector<Lanes3> residual(projections_.rows());
    for (Index p = 0; p < projections_.panels(); ++p) {
      ConstPanel rest = std::as_const(projections_).panel(p);
      for (Index s = 0; s < std::ssize(seeds); ++s) {
        subtract_seed(rest, overlaps[s]->panel(p), &weights(3 * s, 0), weights.rows(), residual);
        rest = residual;
      }
      visit(p, rest);
    }
  }

 private:
  static void subtract_seed(ConstPanel from, ConstPanel overlap, const float* weights, Index stride,
                            Panel to) {
    const Lanes3 first = overlap[0];
    const Lanes3 second = overlap[1];
    const Lanes3 third = overlap[2];
    for (std::size_t t = 0; t < from.size(); ++t, weights += stride) {
      to[t] = from[t] - first * splat(weights[0]) - second * splat(weights[1]) -
              third * splat(weights[2]);
    }
  }

  Blocks product_with(const Matrix& columns) const {
    return precision_ == Precision::kSketch ? gain_->sketch.project(columns)
                                            : project(gain_->basis, Factor(columns));
  }

  const Blocks& overlap_with(Index seed) {
    Blocks& overlap = overlaps_[seed];
    if (overlap.count() == 0) overlap = product_with(gain_->basis.block(seed));
    return overlap;
  }

  const Gain* gain_;
  Precision precision_;
  Blocks projections_;
  std::map<Index, Blocks> overlaps_;
};

}  // namespace qm

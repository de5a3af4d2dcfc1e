// The screening scores of all sources, in full precision only where that could matter.
//
// The gain's sketch gives each score to within a known margin. A source is scored again with the
// gain itself if that margin could put it on a list, so the lists are those of the full product.
#pragma once

#include "linalg/residual_scan.h"
#include "qubo/ridge.h"

namespace qm {

// Equation (10): sᵢ(R) + peak_weight · sᵢ(R at the peak), for the residual R that a joint fit of
// some seeds leaves.
class Scores {
 public:
  // `scan` is the sketched one of `data`, which is rank × samples with its peak in column `peak`.
  Scores(const Gain& gain, const Matrix& data, Index peak, const Indices& seeds, ResidualScan& scan,
         const RidgeOptions& ridge);

  // Exact where settled, and elsewhere good to three digits or more.
  VectorF all(double peak_weight) const;
  // Whether rounding could have put two sources in the wrong order of sᵢ(R).
  bool are_close(Index a, Index b) const;
  void settle(const Indices& sources);
  // The sources with the highest exact scores, best first.
  Indices best(Index count, double peak_weight);

 private:
  struct Term {
    VectorF values;
    VectorF margins;  // zero once settled
  };

  bool is_settled(Index source) const { return window_.margins[source] == 0; }

  const Gain* gain_;
  const Matrix* data_;
  Index peak_;
  Indices seeds_;
  RidgeOptions ridge_;
  Matrix coefficients_;
  Term window_;
  Term at_peak_;
};

}  // namespace qm

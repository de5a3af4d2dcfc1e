// Residual-aware candidate screening: section 3.3 of Ryou & Kim (2026).
#pragma once

#include "linalg/residual_scan.h"
#include "qubo/ridge.h"
#include "support/progress.h"

namespace qm {

struct ScreeningOptions {
  Index budget = 300;        // candidates kept
  Index first_list = 158;    // taken from the ranking by sᵢ(Y)
  Index rounds = 4;          // of residual expansion; the first works on Y itself
  Index round_list = 120;    // taken from each round's ranking
  double peak_weight = 0.5;  // of the score at the peak sample
};

struct ScreeningRound {
  VectorF scores;   // sᵢ(R) + w · sᵢ(R at the peak), for every source
  Indices listed;   // the best of them
  Index seed = -1;  // the one that joins the seeds after this round
};

struct Screening {
  Indices candidates;  // best first
  std::vector<ScreeningRound> rounds;
};

// `data` is rank × samples, with its peak in column `peak`, and `scan` is its product with the
// gain.
Screening screen(const Gain& gain, const Matrix& data, Index peak, ResidualScan& scan,
                 const RidgeOptions& ridge, const ScreeningOptions& options,
                 const Progress& progress);

// The first of a ranking that is not yet a seed, or −1.
Index best_unused(const Indices& ranking, const Indices& seeds);

}  // namespace qm

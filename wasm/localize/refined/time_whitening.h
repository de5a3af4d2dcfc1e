// Step 1 of `refined`: make the noise white in time.
#pragma once

#include "localize/problem.h"

namespace qm {

// Both have passed through one filter, so a source still has one field, and have unit noise
// variance on average.
struct WhiteResponse {
  Matrix response;  // the window: rank × samples
  Matrix noise;     // samples that hold no source: `rows` × samples
  Vector filter;    // oldest sample first
  Diagnostics diagnostics;
};

// Fits an autoregression to the baseline of the first `rows` patterns, pooled, by least squares.
// Without a baseline, it is fitted to what the response's `sources` strongest components leave.
WhiteResponse whiten_in_time(const Problem& problem, Index rows, Index sources, bool use_filter);

}  // namespace qm

#pragma once

#include "linalg/types.h"

namespace qm {

// Tuned on seeds from 100,000 up, which no reported figure uses.
struct RefinedOptions {
  // Each step can be switched off, for the ablation.
  bool whiten_time = true;
  bool relocate = true;
  bool model_error = true;

  double tangential_spread = 0.3;  // of a moment, over its size along the normal
  double displacement = 0.0017;  // m: σ on each axis of where a source seems to be, from its point
  double field_error = 0.02;     // the part of a field that no displacement explains
  Index most_sources = 8;        // where their number is sought
  double source_cost = 10;       // nats: the prior odds against one more source
};

}  // namespace qm

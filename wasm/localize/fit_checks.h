// Judges an estimate against the noise of its own recording, whatever method made it.
#pragma once

#include "localize/estimate.h"

namespace qm {

// Sets the estimate's `signal_explained`, and returns what is doubtful about its sources.
Diagnostics judge_fit(const Problem& problem, Estimate& estimate);

}  // namespace qm

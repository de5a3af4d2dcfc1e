// What averaging tells the user.
#pragma once

#include "preprocess/average.h"
#include "preprocess/epochs.h"
#include "support/error.h"

namespace qm {

// Why nothing is left of these events, which channels are to blame, and the remedy.
InputError no_epoch_kept(const std::vector<Tally>& tallies, const Averaged& averaged);

// The note of what was done, and a warning if most epochs were lost.
Diagnostics describe_averaging(const Averaged& averaged, const EpochShape& shape);

Finding describe_gaps(Index epochs, const Names& channels);

}  // namespace qm

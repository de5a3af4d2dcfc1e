// Settles what the options leave open, and refuses what the recording does not have.
#pragma once

#include "preprocess/epochs.h"

namespace qm {

// With every default filled in, and events by their whole names. Without a choice of events, these
// are all, in the order of their first occurrence, or that in which a file of epochs lists them.
AveragingOptions settle_options(const Raw& raw, const std::vector<Event>& events,
                                const EpochShape& shape, AveragingOptions options);

// The header of the averages: its filters, and the bad channels before any is found.
MeasurementInfo settle_info(MeasurementInfo info, const AveragingOptions& settled);

}  // namespace qm

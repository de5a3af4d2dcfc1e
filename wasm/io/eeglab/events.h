#pragma once

#include "head/raw.h"
#include "io/eeglab/matlab.h"

namespace qm::io::eeglab {

// Fills the events, bad spans and breaks of a recording whose length is known.
void read_events(const Array& events, Raw& raw);

// Each epoch is named by its event at time zero, or else by the one nearest to that.
StoredEpochs name_epochs(const Raw& raw, Index length, double first_time);

}  // namespace qm::io::eeglab

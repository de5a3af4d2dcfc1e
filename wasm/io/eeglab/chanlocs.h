#pragma once

#include "head/raw.h"
#include "io/eeglab/matlab.h"

namespace qm::io::eeglab {

// Names, types, positions and fiducials. Positions keep the file's unit and origin.
void read_chanlocs(const Array& chanlocs, const Array& chaninfo, Index channels, Raw& raw);

}  // namespace qm::io::eeglab

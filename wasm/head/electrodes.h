// Gives a recording's electrodes their positions.
#pragma once

#include "head/montage.h"

namespace qm {

// From `given` if there is one, or else as the recording has them, or else by their names from the
// standard layouts, of which the first is the 10-05 system. Afterwards they are in metres and head
// coordinates. Returns what was done.
Diagnostics place_electrodes(MeasurementInfo& info, const Montage* given,
                             const std::vector<Montage>& layouts);

}  // namespace qm

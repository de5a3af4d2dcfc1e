// Whether electrodes lie where their names and the fiducials say.
#pragma once

#include "head/montage.h"
#include "support/diagnostic.h"

namespace qm {

// The first layout is the 10-05 system.
Finding check_electrodes(const std::vector<Channel>& channels, const std::vector<Montage>& layouts);

// Head coordinates are defined by the fiducials, so they must lie on its axes.
Finding check_fiducials(const Points& fiducials);

}  // namespace qm

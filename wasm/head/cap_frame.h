// From a file's own unit and origin to metres and head coordinates.
#pragma once

#include "head/montage.h"

namespace qm {

// Whether points in metres lie on something of a head's size, a newborn's included.
bool has_head_size(const Points& points);

// The cap in head coordinates, with fiducials: its own, or else those of the layout that it was
// placed by. There is none if its points are not on a head. What was done is added to `said`.
std::optional<Montage> in_head_frame(Montage cap, const std::vector<Montage>& layouts,
                                     Diagnostics& said);

}  // namespace qm

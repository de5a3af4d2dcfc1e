#pragma once

#include "head/raw.h"
#include "io/brainvision/sections.h"

namespace qm::io::brainvision {

// Adds events, bad spans and breaks to a recording whose length is known.
void read_markers(const Sections& markers, Raw& raw);

// The epochs of an export that was cut around markers, if all have their time zero at one place.
std::optional<StoredEpochs> find_epochs(const Sections& header, const Raw& raw);

}  // namespace qm::io::brainvision

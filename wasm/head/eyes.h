#pragma once

#include "head/recording.h"

namespace qm {

// The fields of like dipoles in both eyes, along x, y and z: three columns for MEG and three for
// EEG, each in an arbitrary unit. Blinks and eye movements lie near their span. For MEG the head
// is a sphere (Sarvas, 1987). For EEG it is unbounded, since no skull lies over the eyes.
Matrix eye_fields(const std::vector<Channel>& channels, const Transform& device_to_head,
                  const Points& fiducials);

// A blink as electrodes see it: a potential that falls with the square of the distance from the
// eyes. It is zero for MEG.
Vector blink_potentials(const std::vector<Channel>& channels, const Points& fiducials);

}  // namespace qm

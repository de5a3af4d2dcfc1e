// Where the head was among the MEG sensors.
#pragma once

#include "head/forward.h"

namespace qm {

// The stored device-to-head transform, if it is a real one. Where it is missing or the identity,
// the sensors show what is meant: they surround the head if they are in head coordinates already.
std::optional<Transform> known_device_to_head(const MeasurementInfo& info);

// Whether the forward solution has its sensors where the recording has them.
Finding check_head_position(const MeasurementInfo& recording, const Forward& forward);

// Whether the MEG sensors stand clear of the cortex.
Finding check_clearance(const Forward& forward);

}  // namespace qm

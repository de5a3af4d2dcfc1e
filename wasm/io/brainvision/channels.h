#pragma once

#include "head/recording.h"
#include "io/brainvision/sections.h"

namespace qm::io::brainvision {

// Names, types and positions. Returns what each channel's stored numbers are multiplied by.
VectorF read_channels(const Sections& header, MeasurementInfo& info);

// The narrower of the amplifier's and the recorder's bands, as the comment lists them.
void read_filters(const Sections& header, MeasurementInfo& info);

}  // namespace qm::io::brainvision

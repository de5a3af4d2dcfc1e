// BrainVision: a header (.vhdr) that names a file of samples (.eeg) and one of markers (.vmrk).
#pragma once

#include "io/formats.h"

namespace qm::io::brainvision {

bool recognizes(Bytes start, const File& file);
Contents read(const File& file, const Surroundings& around);

}  // namespace qm::io::brainvision

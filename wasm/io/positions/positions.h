// Text files of electrode positions: tables of any kind, ASA's .elc and BrainVision's .bvef.
#pragma once

#include "io/formats.h"

namespace qm::io::positions {

// Most of these files have no signature, so this reads all of a small text file.
bool recognizes(Bytes start, const File& file);
Contents read(const File& file, const Surroundings& around);

}  // namespace qm::io::positions

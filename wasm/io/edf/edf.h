// The European Data Format: EDF, EDF+ with or without gaps, and BioSemi's 24-bit BDF.
#pragma once

#include "io/formats.h"

namespace qm::io::edf {

bool recognizes(Bytes start, const File& file);
Contents read(const File& file, const Surroundings& around);

}  // namespace qm::io::edf

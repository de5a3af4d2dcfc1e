// EEGLAB's .set files: a MATLAB structure, with its samples inside or in a .fdt file.
#pragma once

#include "io/formats.h"

namespace qm::io::eeglab {

// Every MATLAB 5 file: what it holds shows only once it is unpacked.
bool recognizes(Bytes start, const File& file);
Contents read(const File& file, const Surroundings& around);

}  // namespace qm::io::eeglab

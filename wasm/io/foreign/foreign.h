// Files that are known but not read: recordings to convert first, and what lies beside recordings.
#pragma once

#include "io/formats.h"

namespace qm::io::foreign {

bool recognizes(Bytes start, const File& file);
// Describes a file that is no recording, and refuses one that is.
Contents read(const File& file, const Surroundings& around);

// For a MATLAB 5 file that holds no EEGLAB structure.
[[noreturn]] void refuse_fieldtrip(const File& file);

}  // namespace qm::io::foreign

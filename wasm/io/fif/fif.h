#pragma once

#include "io/formats.h"

namespace qm::io::fif {

bool recognizes(Bytes start, const File& file);
Contents read(const File& file, const Surroundings& around);

}  // namespace qm::io::fif

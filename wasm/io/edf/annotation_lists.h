#pragma once

#include "head/raw.h"
#include "io/edf/header.h"

namespace qm::io::edf {

// Adds events, bad spans and breaks to a recording whose length and channels are known.
void read_annotations(const File& file, const Header& header, Raw& raw);

}  // namespace qm::io::edf

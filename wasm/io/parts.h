#pragma once

#include "head/raw.h"

namespace qm::io {

// Adds the next part of a split recording to those before it.
void append_part(Raw& whole, const Raw& part);

}  // namespace qm::io

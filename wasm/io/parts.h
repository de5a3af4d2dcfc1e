#pragma once

#include "head/raw.h"

namespace qm::io {

// Sorts a continuous recording's events, bad spans and breaks, and drops those that stand twice.
void put_in_order(Raw& raw);

// Adds the next part of a split recording to those before it.
void append_part(Raw& whole, const Raw& part);

}  // namespace qm::io

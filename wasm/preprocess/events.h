// Finds the event that a user means.
#pragma once

#include "head/raw.h"

namespace qm {

// Its place in `names`: as spelt; or else without regard to case and spaces, by the part after the
// slash, or by its number, whichever first finds any. So "S  1", "s1" and "1" find "Stimulus/S  1".
// None, or several, are an InputError.
Index match_event(const std::string& asked, const Names& names);

}  // namespace qm

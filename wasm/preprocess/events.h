// Finds a recording's events, and the one among them that a user means.
#pragma once

#include "head/raw.h"
#include "support/progress.h"

namespace qm {

// In order of time: the annotations, and the onsets on the trigger channel, named by their code.
// Stored epochs have one each, at their first sample.
std::vector<Event> find_events(const Raw& raw, const Progress& progress);

// Its place in `names`: as spelt; or else without regard to case and spaces, by the part after the
// slash, or by its number, whichever first finds any. So "S  1", "s1" and "1" find "Stimulus/S  1".
// None, or several, are an InputError.
Index match_event(const std::string& asked, const Names& names);

}  // namespace qm

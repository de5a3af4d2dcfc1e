#pragma once

#include "head/recording.h"

namespace qm {

// The averages that a short continuous recording holds, on the given rows. CTF stores several end
// to end, which shows as a jump in every channel. Each has its time zero at its first trigger.
std::vector<Response> averages_in(const Recording& recording, const Indices& rows,
                                  Diagnostics& diagnostics);

}  // namespace qm

// Some software stores an average as a short continuous FIF file.
#pragma once

#include "preprocess/average.h"

namespace qm {

// Whether it is continuous, and short enough to be one.
bool could_be_stored_average(const Raw& raw);

// CTF stores several averages end to end, which shows as a jump in every channel. Each has its time
// zero at its first trigger.
Averaged read_stored_averages(const Raw& raw);

}  // namespace qm

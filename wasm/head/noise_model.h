#pragma once

#include "head/forward.h"

namespace qm {

// The built-in head's noise: independent dipoles along the normals all over the cortex, plus white
// noise in each sensor, with the median standard deviations of the MNE sample subject.
Covariance model_noise(const Forward& forward);

}  // namespace qm

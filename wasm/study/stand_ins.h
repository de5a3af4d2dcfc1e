// Says what stood in for a missing file, and at what cost, as scripts/bench/stand_ins.py measures.
#pragma once

#include "head/coregistration.h"
#include "study/baseline_noise.h"
#include "study/study.h"

namespace qm {

Diagnostics describe_template(const Coregistration& fit, const Study& study);
Diagnostic describe_noise_estimate(const NoiseEstimate& estimate);

}  // namespace qm

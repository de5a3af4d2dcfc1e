// What a study tells its user beside the result: the steps that stood in for missing files, with
// their cost (measured in docs/your-data.md), and the signs of a result not to be trusted.
#pragma once

#include "head/coregistration.h"
#include "study/baseline_noise.h"
#include "study/study.h"

namespace qm {

void state_template(const Coregistration& fit, const Forward& forward, Study& study);
void state_noise_estimate(const NoiseEstimate& estimate, Study& study);
void state_muted(const Names& channels, Study& study);
void state_doubts(const StudyInputs& inputs, Study& study);

}  // namespace qm

// Offsets and slow drifts, which a baseline is too short to show.
//
// They are in every pattern, and brain sources are in the leading ones only. So the others tell how
// large they are, during the response itself.
#pragma once

#include "linalg/types.h"

namespace qm {

// Whether removing the baseline's means would bring the response's nearer to zero.
bool has_offsets(const Matrix& response, const Matrix& baseline);

// Scales down each slow shape of `response` to the unit noise that it should have, and all of it
// if the baseline was quieter throughout, as it is under a covariance fitted to that baseline.
void damp_drifts(Matrix& response, const Vector& pattern_shares);

}  // namespace qm

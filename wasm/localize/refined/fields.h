// One source's fields in the leading patterns, each of which has a weight.
#pragma once

#include "localize/model.h"

namespace qm {

// patterns × 3, for moments along x, y and z.
Matrix weighted_block(const Model& model, const Vector& weights, Index source);

// ∂field/∂position for a fixed moment, from a quadratic fitted to the neighbours' fields. A forward
// solution holds nothing but the fields at its points, so this works for any.
Matrix field_slopes(const Model& model, const Vector& weights, Index source, const Vec3& moment);

}  // namespace qm

// One source's fields, in the leading whitened patterns.
#pragma once

#include "localize/model.h"

namespace qm {

// rows × 3, for moments along x, y and z.
Matrix leading_block(const Model& model, Index rows, Index source);

// rows × 9: ∂block/∂x, ∂y and ∂z, from a quadratic fitted to the neighbours' blocks. A forward
// solution holds nothing but the fields at its points, so this works for any.
Matrix block_slopes(const Model& model, Index rows, Index source);

}  // namespace qm

// A 16-bit copy of blocks whose columns are of unit length at most. Its product takes half the time
// of the one in single precision, and has a known error.
#pragma once

#include <array>

#include "linalg/blocks.h"

namespace qm {

class Sketch {
 public:
  // Two rows of a panel: for each of x, y and z, the two values of a source side by side.
  using RowPair = std::array<LanePairs, 3>;

  Sketch() = default;
  explicit Sketch(const Blocks& blocks);

  // Rounding moves a column of the blocks by at most this length, and a column of B by at most this
  // share of the longest.
  double rounding() const;
  // BᵀA for each block A, of the rounded B and A.
  Blocks project(const Matrix& b) const;

 private:
  Index count_ = 0;
  Index row_pairs_ = 0;
  std::vector<RowPair> data_;
};

}  // namespace qm

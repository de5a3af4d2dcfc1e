// The packed layout of everything that is "three columns for each source", and its one product.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "linalg/simd.h"

namespace qm {

using Panel = std::span<Lanes3>;
using ConstPanel = std::span<const Lanes3>;

// `count` blocks of rows × 3 floats. Four blocks are interleaved in a panel, row after row, so that
// a product streams through memory once and each SIMD lane belongs to one source.
class Blocks {
 public:
  Blocks() = default;
  // The caller fills every block; only the padding of the last panel is zeroed.
  Blocks(Index count, Index rows);
  // Columns 3i to 3i + 2 become block i.
  static Blocks from_columns(const Matrix& columns);

  Index count() const { return count_; }
  Index rows() const { return rows_; }
  Index panels() const { return round_up(count_, kLanes) / kLanes; }
  Index lanes_in(Index panel) const { return std::min(kLanes, count_ - panel * kLanes); }

  Panel panel(Index p) { return {data_.get() + p * rows_, static_cast<std::size_t>(rows_)}; }
  ConstPanel panel(Index p) const {
    return {data_.get() + p * rows_, static_cast<std::size_t>(rows_)};
  }

  // Every panel, for storage.
  std::span<float> values() {
    return {reinterpret_cast<float*>(data_.get()),
            static_cast<std::size_t>(panels() * rows_ * 3 * kLanes)};
  }

  Vec3 row(Index block, Index r) const { return panel(block / kLanes)[r].lane(block % kLanes); }
  void set_row(Index block, Index r, const Vec3& v) {
    panel(block / kLanes)[r].set_lane(block % kLanes, v);
  }
  Matrix block(Index i) const { return columns({i}); }
  Matrix columns(const Indices& blocks) const;  // rows × 3·blocks, side by side
  Blocks subset(const Indices& blocks) const;
  Blocks select_rows(const Indices& rows) const;

 private:
  Index count_ = 0;
  Index rows_ = 0;
  // Not a vector, which would zero megabytes that the next loop overwrites.
  std::unique_ptr<Lanes3[]> data_;  // NOLINT(modernize-avoid-c-arrays)
};

// A matrix B laid out for the product: two columns at a time, row after row, each value repeated
// in all four lanes. That keeps broadcasts out of the inner loop.
class Factor {
 public:
  explicit Factor(const MatrixF& b);
  explicit Factor(const Matrix& b) : Factor(MatrixF(b.cast<float>())) {}

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  const Lanes* tile(Index first_column) const { return values_.data() + first_column * rows_; }

 private:
  Index rows_;
  Index cols_;
  std::vector<Lanes> values_;
};

// out = Bᵀ A for the four blocks A of a panel. B may have fewer rows: A's first rows are then used.
void project(ConstPanel panel, const Factor& b, Panel out);
// The same for all blocks. The panels before `first_panel` are left unset.
Blocks project(const Blocks& blocks, const Factor& b, Index first_panel = 0);

// AᵀA for the four blocks of a panel, and Aᵀ diag(w) A over their first w.size() rows.
LanesSym gram(ConstPanel panel);
LanesSym gram(ConstPanel panel, const VectorF& weights);

}  // namespace qm

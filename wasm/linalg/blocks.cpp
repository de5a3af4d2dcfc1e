#include "linalg/blocks.h"

namespace qm {
namespace {

constexpr Index kTile = 2;
// Panels that pass by one tile of B while it is in the nearest cache.
constexpr Index kPanelGroup = 8;

// A 12 × 2 tile, whose six sums and five operands fit the fourteen vector registers that V8 has on
// x86-64. With three columns it spills a sum, and the product takes twice as long.
[[gnu::noinline]] void project_tile(ConstPanel panel, const Factor& b, Index column, Panel out) {
  Lanes3 first{};
  Lanes3 second{};
  const Lanes* factors = b.tile(column);
  const Lanes3* const end = panel.data() + b.rows();
#pragma GCC unroll 1
  for (const Lanes3* row = panel.data(); row != end; ++row, factors += kTile) {
    first += *row * factors[0];
    second += *row * factors[1];
  }
  out[column] = first;
  if (column + 1 < b.cols()) out[column + 1] = second;
}

// A last odd column fills a tile by taking two panels at once.
[[gnu::noinline]] void project_last_column(const Blocks& blocks, Index p, const Factor& b,
                                           Blocks& out) {
  Lanes3 first{};
  Lanes3 second{};
  const Index column = b.cols() - 1;
  const Lanes* factors = b.tile(column);
  const Lanes3* row = blocks.panel(p).data();
  const Lanes3* next = blocks.panel(p + 1).data();
#pragma GCC unroll 1
  for (const Lanes3* const end = row + b.rows(); row != end; ++row, ++next, factors += kTile) {
    first += *row * factors[0];
    second += *next * factors[0];
  }
  out.panel(p)[column] = first;
  out.panel(p + 1)[column] = second;
}

}  // namespace

Blocks::Blocks(Index count, Index rows)
    : count_(count), rows_(rows), data_(new Lanes3[panels() * rows]) {
  if (count > 0) std::fill_n(panel(panels() - 1).begin(), rows, Lanes3{});
}

Blocks Blocks::from_columns(const Matrix& columns) {
  Blocks blocks(round_up(columns.cols(), 3) / 3, columns.rows());
  for (Index i = 0; i < blocks.count(); ++i) {
    const Index width = std::min<Index>(3, columns.cols() - 3 * i);
    for (Index r = 0; r < columns.rows(); ++r) {
      Vec3 row = Vec3::Zero();
      for (Index c = 0; c < width; ++c) row[c] = columns(r, 3 * i + c);
      blocks.set_row(i, r, row);
    }
  }
  return blocks;
}

Matrix Blocks::columns(const Indices& blocks) const {
  Matrix columns(rows_, 3 * std::ssize(blocks));
  for (Index b = 0; b < std::ssize(blocks); ++b) {
    for (Index r = 0; r < rows_; ++r) columns.block<1, 3>(r, 3 * b) = row(blocks[b], r);
  }
  return columns;
}

Blocks Blocks::subset(const Indices& blocks) const {
  Blocks chosen(std::ssize(blocks), rows_);
  constexpr Index kFloatsInRow = 3 * kLanes;
  for (Index b = 0; b < chosen.count(); ++b) {
    const float* from =
        reinterpret_cast<const float*>(panel(blocks[b] / kLanes).data()) + blocks[b] % kLanes;
    float* to = reinterpret_cast<float*>(chosen.panel(b / kLanes).data()) + b % kLanes;
    for (Index at = 0; at < rows_ * kFloatsInRow; at += kLanes) to[at] = from[at];
  }
  return chosen;
}

Blocks Blocks::select_rows(const Indices& rows) const {
  Blocks chosen(count_, std::ssize(rows));
  for (Index p = 0; p < panels(); ++p) {
    for (Index r = 0; r < chosen.rows(); ++r) chosen.panel(p)[r] = panel(p)[rows[r]];
  }
  return chosen;
}

Factor::Factor(const MatrixF& b)
    : rows_(b.rows()), cols_(b.cols()), values_(rows_ * round_up(cols_, kTile)) {
  for (Index c = 0; c < cols_; ++c) {
    Lanes* to = values_.data() + (c - c % kTile) * rows_ + c % kTile;
    for (Index r = 0; r < rows_; ++r) to[r * kTile] = splat(b(r, c));
  }
}

void project(ConstPanel panel, const Factor& b, Panel out) {
  for (Index column = 0; column < b.cols(); column += kTile) project_tile(panel, b, column, out);
}

Blocks project(const Blocks& blocks, const Factor& b, Index first_panel) {
  Blocks out(blocks.count(), b.cols());
  const Index group = b.cols() > 2 * kTile ? kPanelGroup : 2;
  for (Index first = first_panel; first < blocks.panels(); first += group) {
    const Index end = std::min(first + group, blocks.panels());
    for (Index column = 0; column < b.cols(); column += kTile) {
      Index p = first;
      for (; column + 1 == b.cols() && p + 1 < end; p += 2) project_last_column(blocks, p, b, out);
      for (; p < end; ++p) project_tile(blocks.panel(p), b, column, out.panel(p));
    }
  }
  return out;
}

LanesSym gram(ConstPanel panel) {
  LanesSym total{};
  for (const Lanes3& row : panel) total.add_outer(row, splat(1));
  return total;
}

LanesSym gram(ConstPanel panel, const VectorF& weights) {
  LanesSym total{};
  for (Index r = 0; r < weights.size(); ++r) total.add_outer(panel[r], splat(weights[r]));
  return total;
}

}  // namespace qm

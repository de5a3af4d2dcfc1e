#include "linalg/sketch.h"

namespace qm {
namespace {

// A unit vector stays within 16 bits, and an inner product of two within 32.
constexpr float kScale = 32000;
constexpr Index kSketchTile = 2;
constexpr Index kSketchGroup = 16;

using Sums = std::array<LaneInts, 3>;

LanePairs to_pairs(Lanes first, Lanes second) {
  // Adding 1.5 · 2²³ rounds to an integer, which then stands in the low bits.
  constexpr float kRounder = 12582912.0F;
  const auto low = __builtin_bit_cast(LaneBits, first * kScale + kRounder);
  const auto high = __builtin_bit_cast(LaneBits, second * kScale + kRounder);
  return __builtin_bit_cast(LanePairs, (low & 0xffff) | (high << 16));
}

// Laid out as a Factor is.
std::vector<LanePairs> to_tiles(const MatrixF& b, Index row_pairs) {
  std::vector<LanePairs> tiles(row_pairs * round_up(b.cols(), kSketchTile));
  for (Index c = 0; c < b.cols(); ++c) {
    LanePairs* to = tiles.data() + (c - c % kSketchTile) * row_pairs + c % kSketchTile;
    for (Index r = 0; r < b.rows(); r += 2)
      to[r / 2 * kSketchTile] = to_pairs(splat(b(r, c)), splat(r + 1 < b.rows() ? b(r + 1, c) : 0));
  }
  return tiles;
}

Lanes3 to_floats(const Sums& sums, float unit) {
  return Lanes3{__builtin_convertvector(sums[0], Lanes), __builtin_convertvector(sums[1], Lanes),
                __builtin_convertvector(sums[2], Lanes)} *
         splat(unit);
}

[[gnu::noinline]] void project_tile(std::span<const Sketch::RowPair> panel,
                                    const LanePairs* factors, float unit, Panel out) {
  Sums first{};
  Sums second{};
  const Sketch::RowPair* const end = panel.data() + panel.size();
#pragma GCC unroll 1
  for (const Sketch::RowPair* rows = panel.data(); rows != end; ++rows, factors += kSketchTile) {
    for (int axis = 0; axis < 3; ++axis) {
      first[axis] += dot((*rows)[axis], factors[0]);
      second[axis] += dot((*rows)[axis], factors[1]);
    }
  }
  out[0] = to_floats(first, unit);
  if (out.size() > 1) out[1] = to_floats(second, unit);
}

}  // namespace

Sketch::Sketch(const Blocks& blocks) : count_(blocks.count()), row_pairs_((blocks.rows() + 1) / 2) {
  data_.reserve(blocks.panels() * row_pairs_);
  for (Index p = 0; p < blocks.panels(); ++p) {
    const ConstPanel panel = blocks.panel(p);
    for (Index r = 0; r < blocks.rows(); r += 2) {
      const Lanes3 next = r + 1 < blocks.rows() ? panel[r + 1] : Lanes3{};
      data_.push_back({to_pairs(panel[r].x, next.x), to_pairs(panel[r].y, next.y),
                       to_pairs(panel[r].z, next.z)});
    }
  }
}

// Half a step in every row, and a little for single precision.
double Sketch::rounding() const {
  return 0.51 / kScale * std::sqrt(2 * static_cast<double>(row_pairs_));
}

Blocks Sketch::project(const Matrix& b) const {
  const double longest = std::max(b.colwise().norm().maxCoeff(), 1e-30);
  const std::vector<LanePairs> tiles = to_tiles((b / longest).cast<float>(), row_pairs_);
  const auto unit = static_cast<float>(longest / kScale / kScale);
  Blocks out(count_, b.cols());
  const Index group = b.cols() > 2 * kSketchTile ? kSketchGroup : 1;
  for (Index first = 0; first < out.panels(); first += group) {
    const Index end = std::min(first + group, out.panels());
    for (Index column = 0; column < b.cols(); column += kSketchTile) {
      for (Index p = first; p < end; ++p) {
        project_tile(std::span(data_).subspan(p * row_pairs_, row_pairs_),
                     &tiles[column * row_pairs_], unit, out.panel(p).subspan(column));
      }
    }
  }
  return out;
}

}  // namespace qm

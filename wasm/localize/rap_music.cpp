// RAP-MUSIC (Mosher & Leahy, 1999), as MNE-Python's `rap_music`: take the source whose field best
// matches the signal subspace, project that field out of both, and repeat.
#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/methods.h"
#include "support/text.h"

namespace qm {
namespace {

// A direction that keeps less than this of its energy after the projection is rounding error.
constexpr double kProjectedAway = 1e-4;

struct Match {
  Index source = -1;
  BestDirection best{Vec3::Zero(), -1};
};

// With P = I − QQᵀ, the squared subspace correlation of source i is the largest
// ‖(PΦ)ᵀ Uᵢ x‖² / ‖P Uᵢ x‖².
Match best_match(const Gain& gain, const Matrix& subspace, const Matrix& found,
                 const Indices& taken) {
  Matrix both(gain.rank(), subspace.cols() + found.cols());
  both << without(found, subspace), found;
  const Factor columns(both);
  std::vector<Lanes3> projections(columns.cols());
  const ConstPanel rows = projections;

  Match match;
  for (Index p = 0; p < gain.basis.panels(); ++p) {
    project(gain.basis.panel(p), columns, projections);
    const LanesSym inside = gram(rows.first(subspace.cols()));
    const LanesSym lost = gram(rows.last(found.cols()));
    // The traces bound the ratio from above, which spares most sources their eigenproblem.
    const Lanes bound =
        (inside.xx + inside.yy + inside.zz) / max(1 - (lost.xx + lost.yy + lost.zz), splat(1e-9F));
    for (Index lane = 0; lane < gain.basis.lanes_in(p); ++lane) {
      if (bound[lane] < match.best.ratio || contains(taken, p * kLanes + lane)) continue;
      const BestDirection best =
          best_direction(inside.lane(lane), Mat3::Identity() - lost.lane(lane), kProjectedAway);
      if (best.ratio > match.best.ratio) match = {p * kLanes + lane, best};
    }
  }
  return match;
}

}  // namespace

Selection select_by_rap_music(const Problem& problem, const Settings& settings,
                              const Progress& progress) {
  const Gain& gain = problem.model->gain;
  const Matrix patterns = thin_svd(problem.windowed()).u;
  const Index count = std::min(settings.count(), patterns.cols());

  Selection selection;
  Matrix fields(gain.rank(), count);
  for (Index found = 0; found < count; ++found) {
    progress.report("Scanning", static_cast<double>(found), static_cast<double>(count));
    const Match match = best_match(gain, patterns.leftCols(count),
                                   thin_svd(fields.leftCols(found)).u, selection.sources);
    selection.sources.push_back(match.source);
    fields.col(found) = times(gain.basis.block(match.source), match.best.direction).normalized();
  }
  if (count < settings.count()) {
    selection.diagnostics +=
        warning("count-differs", "The window spans only ", count,
                " independent fields, so RAP-MUSIC can find no more sources. Widen it.");
  }
  return selection;
}

}  // namespace qm

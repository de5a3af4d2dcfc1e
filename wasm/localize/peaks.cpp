// From a map to sources: section 4.2 of Ryou & Kim (2026).
#include "linalg/order.h"
#include "localize/methods.h"
#include "support/text.h"

namespace qm {

Selection select_peaks(VectorF map, const Points& positions, Index count,
                       const PeakOptions& options) {
  const double bar = std::max(0.0, quantile(map.cast<double>(), options.percentile / 100));
  Indices rest = top(map, (map.cast<double>().array() > bar).count());

  Selection selection;
  // The best point left is a cluster's peak; single linkage then takes the whole cluster away.
  while (!rest.empty() && std::ssize(selection.sources) < count) {
    selection.sources.push_back(rest.front());
    for (Indices frontier{rest.front()}; !frontier.empty();) {
      const Vec3 here = positions.col(frontier.back());
      frontier.pop_back();
      const auto linked = std::stable_partition(rest.begin(), rest.end(), [&](Index i) {
        return (positions.col(i) - here).norm() > options.linkage;
      });
      frontier.insert(frontier.end(), linked, rest.end());
      rest.erase(linked, rest.end());
    }
  }
  if (std::ssize(selection.sources) < count) {
    selection.diagnostics += warning("count-differs", "The map has only ", selection.sources.size(),
                                     " of the ", count, " separate peaks asked for.");
  }
  selection.map = std::move(map);
  return selection;
}

}  // namespace qm

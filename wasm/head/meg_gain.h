#pragma once

#include <map>

#include "head/conductor.h"
#include "head/recording.h"
#include "linalg/blocks.h"
#include "support/progress.h"

namespace qm {

// A coil type's integration points, in its own frame. A weight times a normal is one `area`.
struct CoilShape {
  Points points;
  Points areas;
};
using CoilShapes = std::map<int, CoilShape>;

// The field that each of `channels` reads from unit dipoles at `positions`: the primary current's
// plus the volume currents'. `info` supplies the references of compensated channels.
Blocks meg_gain(const std::vector<Channel>& channels, const MeasurementInfo& info,
                const Transform& device_to_head, const CoilShapes& shapes,
                const Conductor& conductor, const Points& positions, const Progress& progress);

// Up to four of the points, from column `first`; the last is repeated to fill the lanes.
inline Lanes3 four_points(const Points& points, Index first) {
  Lanes3 lanes{};
  for (Index lane = 0; lane < kLanes; ++lane) {
    lanes.set_lane(lane, points.col(std::min(first + lane, points.cols() - 1)));
  }
  return lanes;
}

}  // namespace qm

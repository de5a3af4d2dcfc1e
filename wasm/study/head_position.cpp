#include "study/head_position.h"

#include "head/name_index.h"

namespace qm {
namespace {

// In metres. The middle of a helmet is 1 to 2 cm under the origin of device coordinates, and some
// 5 cm over that of head coordinates.
constexpr double kLeastHelmetHeight = 0.015;
constexpr double kHeadMoved = 0.003;
constexpr double kHeadFarMoved = 0.015;
constexpr double kSensorClearance = 0.008;  // from the cortex

Points positions_of(const std::vector<Channel>& channels, const std::optional<Transform>& to_head) {
  Points positions(3, std::ssize(channels));
  for (Index c = 0; c < positions.cols(); ++c)
    positions.col(c) = channels[c].place_in_head(to_head);
  return positions;
}

std::vector<Channel> placed_meg(std::vector<Channel> channels) {
  std::erase_if(channels, [](const Channel& c) { return !c.is_meg() || !c.is_placed(); });
  return channels;
}

}  // namespace

std::optional<Transform> known_device_to_head(const MeasurementInfo& info) {
  if (info.device_to_head && !info.device_to_head->matrix().isIdentity())
    return info.device_to_head;
  const Points sensors = positions_of(placed_meg(info.channels), std::nullopt);
  if (sensors.cols() > 3 && fit_sphere(sensors).center.z() > kLeastHelmetHeight)
    return Transform::Identity();
  return std::nullopt;
}

Finding check_head_position(const MeasurementInfo& recording, const Forward& forward) {
  const std::optional<Transform> recorded = known_device_to_head(recording);
  const NameIndex in_forward(names_of(forward.info.channels));
  std::vector<Channel> ours = placed_meg(recording.channels);
  std::erase_if(ours, [&](const Channel& c) { return !in_forward.has(c.name); });
  if (!recorded || ours.size() < 3) return std::nullopt;

  // The sensors themselves are compared, since either file may hold them in either frame.
  const Points modelled = positions_of(picked(forward.info.channels, in_forward.places_of(ours)),
                                       forward.info.device_to_head);
  if (!modelled.allFinite()) return std::nullopt;
  const Transform change(Eigen::umeyama(modelled, positions_of(ours, recorded), false));
  const Points& sources = forward.sources.positions;
  const double shift = (moved(change, sources) - sources).colwise().norm().mean();
  if (!(shift > kHeadMoved)) return std::nullopt;
  Diagnostic found = warning(
      "head-position", "The forward solution was computed for a head position ", in_mm(shift),
      " mm from this recording's, so sources will be off by as much. Compute it again "
      "with this recording's header.");
  if (shift > kHeadFarMoved) found.severity = Severity::kDoubt;
  return found;
}

Finding check_clearance(const Forward& forward) {
  Names inside;
  for (const Channel& channel : placed_meg(forward.info.channels)) {
    const Vec3 sensor = channel.place_in_head(forward.info.device_to_head);
    if ((forward.sources.positions.colwise() - sensor).colwise().norm().minCoeff() <
        kSensorClearance)
      inside.push_back(channel.name);
  }
  if (inside.empty()) return std::nullopt;
  return doubt("sensors-inside",
               "Some sensors lie inside the fitted head. Check the recording's device-to-head "
               "transform.")
      .on(inside);
}

}  // namespace qm

#include "io/eeglab/chanlocs.h"

#include <algorithm>
#include <numbers>

#include "io/channel_kinds.h"
#include "io/header_fields.h"

namespace qm::io::eeglab {
namespace {

constexpr double kMostLocations = 1e5;  // a digitized head shape may be among them

struct Location {
  std::string name;
  std::string type;               // in lower case
  std::optional<Index> fiducial;  // 0 for the left ear, 1 for the nasion, 2 for the right ear
  std::optional<Vec3> point;      // in the file's axes
  std::optional<Vec3> direction;  // likewise, from the polar coordinates of EEGLAB's plots
};

std::optional<Index> fiducial_named(const std::string& name) {
  const std::string lower = lower_case(name);
  const auto is_any = [&](std::initializer_list<const char*> names) {
    return std::find(names.begin(), names.end(), lower) != names.end();
  };
  if (is_any({"lpa", "fidt9", "left periauricular point", "left preauricular point"})) return 0;
  if (is_any({"nz", "nas", "nasion", "fidnz"})) return 1;
  if (is_any({"rpa", "fidt10", "right periauricular point", "right preauricular point"})) return 2;
  return std::nullopt;
}

// `theta` is in degrees, clockwise from X. `radius` is 0 at the vertex and 0.5 at the equator.
Vec3 from_polar(double theta, double radius) {
  const double azimuth = -theta * std::numbers::pi / 180;
  const double tilt = radius * std::numbers::pi;
  return {std::sin(tilt) * std::cos(azimuth), std::sin(tilt) * std::sin(azimuth), std::cos(tilt)};
}

std::vector<Location> read_locations(const Array& list) {
  std::vector<Location> locations;
  list.for_each(
      {"labels", "type", "description", "X", "Y", "Z", "theta", "radius"}, [&](Fields& fields) {
        Location location{fields["labels"].label(),
                          lower_case(channel_key(fields["type"].label()))};
        location.fiducial = fiducial_named(location.name);
        if (!location.fiducial) location.fiducial = fiducial_named(fields["description"].label());
        const auto number = [&](const char* name) {
          return fields[name].number().value_or(std::nan(""));
        };
        const Vec3 point(number("X"), number("Y"), number("Z"));
        const Vec3 direction = from_polar(number("theta"), number("radius"));
        if (std::isfinite(point.norm()) && point.norm() > 0) location.point = point;
        if (direction.allFinite()) location.direction = direction;
        locations.push_back(std::move(location));
        check_limit(static_cast<double>(locations.size()), kMostLocations, "or more locations");
      });
  return locations;
}

// Old files have polar coordinates alone. They are not mixed with points, whose unit is another.
void fall_back_on_directions(std::vector<Location>& locations) {
  const bool has_points = std::any_of(locations.begin(), locations.end(),
                                      [](const Location& l) { return l.point.has_value(); });
  // Some writers put zeros for what they do not know.
  const bool has_directions =
      std::any_of(locations.begin(), locations.end(),
                  [](const Location& l) { return l.direction && l.direction->z() < 1; });
  if (has_points || !has_directions) return;
  for (Location& location : locations) location.point = location.direction;
}

// From the file's axes to right, nose and up. Z is always up, and the nose is mostly along +X.
Mat3 turn_for(const std::string& nose_direction) {
  const std::string lower = lower_case(nose_direction);
  const Vec3 nose = (lower.starts_with('-') ? -1 : 1) * Vec3::Unit(lower.ends_with('y') ? 1 : 0);
  Mat3 turn;
  turn << nose.y(), -nose.x(), 0, nose.x(), nose.y(), 0, 0, 0, 1;
  return turn;
}

// Importers call every channel EEG, so that type does not overrule a name such as HEOG.
ChannelType type_of(const Location& location) {
  const std::string& type = location.type;
  if (type == "fid" || type == "mag" || type == "grad" || type.starts_with("meg"))
    return ChannelType::kOther;
  const ChannelType stated = type_by_name(type);
  return stated == ChannelType::kEeg ? type_by_name(location.name) : stated;
}

Points fiducials_among(const std::vector<Location>& locations, const Mat3& turn) {
  Points fiducials = Points::Constant(3, 3, std::nan(""));
  for (const Location& location : locations) {
    if (location.fiducial && location.point)
      fiducials.col(*location.fiducial) = turn * *location.point;
  }
  return fiducials.allFinite() ? fiducials : Points();
}

}  // namespace

void read_chanlocs(const Array& chanlocs, const Array& chaninfo, Index channels, Raw& raw) {
  Fields more = chaninfo.fields({"nosedir", "nodatchans"});
  const Mat3 turn = turn_for(more["nosedir"].label());
  std::vector<Location> locations = read_locations(chanlocs);
  std::vector<Location> all = locations;
  for (Location& location : read_locations(more["nodatchans"])) all.push_back(std::move(location));
  raw.info.fiducials = fiducials_among(all, turn);
  raw.info.in_head_frame = false;

  // Old files list the fiducials among the channels, though they have no samples.
  if (std::ssize(locations) > channels)
    std::erase_if(locations, [](const Location& l) { return l.fiducial || l.type == "fid"; });
  if (std::ssize(locations) != channels) {
    raw.diagnostics +=
        warning("channels-unnamed", "The file describes ", locations.size(),
                " channels and has samples of ", channels, ", so they were numbered ",
                "and taken to be EEG. Load their locations in EEGLAB, and save it again.");
    locations.assign(channels, {});
  }
  fall_back_on_directions(locations);

  for (const Location& location : locations) {
    Channel channel{.name = location.name, .type = type_of(location)};
    if (channel.name.empty()) {
      const std::size_t c = raw.info.channels.size();
      channel.name = text("EEG ", c < 100 ? "0" : "", c < 10 ? "0" : "", c);
    }
    if (location.point) channel.position = turn * *location.point;
    raw.info.channels.push_back(std::move(channel));
  }
  raw.diagnostics += number_duplicates(raw.info.channels);
}

}  // namespace qm::io::eeglab

// CTF's head frame has x to the nose, from midway between the ears. Ours has x through the ears.
#include <algorithm>
#include <map>

#include "head/cap.h"
#include "io/ctf/lines.h"
#include "io/ctf/sensors.h"
#include "io/header_fields.h"

namespace qm::io::ctf {
namespace {

// Digitizers write points that were not measured as zeros.
bool is_measured(const Vec3& point) { return point.norm() > 0.01 && point.norm() < 1; }

// 0 for the left ear, 1 for the nasion and 2 for the right ear.
std::optional<Index> fiducial_in(const Names& lower_words) {
  for (const std::string& word : lower_words) {
    if (word == "left" || word == "lpa") return 0;
    if (word == "nasion") return 1;
    if (word == "right" || word == "rpa") return 2;
  }
  return std::nullopt;
}

// "measured nasion coil position relative to dewar (cm):" is followed by "x = 6.99", y and z.
Mat3 measured_coils(const Names& lines, const std::string& frame) {
  Mat3 coils = Mat3::Constant(std::nan(""));
  for (std::size_t at = 0; at + 3 < lines.size(); ++at) {
    const std::string line = lower_case(lines[at]);
    if (!line.starts_with("measured") || line.find("relative to " + frame) == std::string::npos)
      continue;
    const auto coil = fiducial_in(words_of(line));
    if (!coil || coils.col(*coil).allFinite()) continue;
    for (Index axis = 0; axis < 3; ++axis) {
      const std::string& entry = lines[at + 1 + axis];
      coils(axis, *coil) =
          kCentimetre * decimal_in(entry.substr(entry.find('=') + 1)).value_or(std::nan(""));
    }
  }
  return coils;
}

// Into head coordinates, from the frame that the coils are given in. There is none unless all three
// were measured, and lie as far apart as on a head.
std::optional<Transform> frame_of_coils(const Mat3& coils) {
  std::optional<Transform> frame = head_frame_of(coils);
  if (!frame || !is_measured(coils.col(2) - coils.col(0)) || !is_measured(coils.col(1)) ||
      !is_measured(*frame * Vec3(coils.col(1))))
    return std::nullopt;
  return frame;
}

struct Digitized {
  std::string label;  // in lower case
  Vec3 point;
};

// Each line has a number, a label or both, and then a point in cm.
std::vector<Digitized> digitized_points(const std::optional<File>& file, const Transform& to_head) {
  std::vector<Digitized> points;
  for (const std::string& line : lines_of(file)) {
    const Names words = words_of(line);
    if (words.size() != 4 && words.size() != 5) continue;
    Vec3 point;
    for (Index axis = 0; axis < 3; ++axis)
      point[axis] = kCentimetre * decimal_in(words[words.size() - 3 + axis]).value_or(std::nan(""));
    if (is_measured(point))
      points.push_back({lower_case(words[words.size() - 4]), to_head * point});
  }
  return points;
}

// A digitizer's file has any name, so it is taken only if it is alone.
std::optional<File> head_shape_file(const Surroundings& around) {
  Names found = around.names;
  std::erase_if(found, [](const std::string& name) { return !lower_case(name).ends_with(".pos"); });
  return found.size() == 1 ? around.find(found.front()) : std::nullopt;
}

void place_digitized(const Header& header, const std::string& stem, const Surroundings& around,
                     const Transform& to_head, MeasurementInfo& info) {
  std::map<std::string, Index> electrodes;
  for (Index c = 0; c < std::ssize(info.channels); ++c) {
    const Sensor& sensor = header.sensors[c];
    if (sensor.kind != Sensor::kEeg) continue;
    electrodes[lower_case(sensor.name)] = c;
    electrodes.emplace(lower_case(without_system(sensor.name)), c);
    if (is_measured(sensor.coils[0])) info.channels[c].position = to_head * sensor.coils[0];
  }
  std::vector<Digitized> shape = digitized_points(head_shape_file(around), to_head);
  for (const Digitized& found : digitized_points(around.find(stem + ".eeg"), to_head)) {
    if (const auto electrode = electrodes.find(found.label); electrode != electrodes.end()) {
      info.channels[electrode->second].position = found.point;
    } else if (!fiducial_in({found.label})) {
      shape.push_back(found);
    }
  }
  info.head_shape.resize(3, std::ssize(shape));
  for (Index p = 0; p < std::ssize(shape); ++p) info.head_shape.col(p) = shape[p].point;
}

}  // namespace

void place_head(const Header& header, const std::string& stem, const Surroundings& around,
                MeasurementInfo& info, Diagnostics& diagnostics) {
  const std::optional<File> file = around.find(stem + ".hc");
  const Names lines = lines_of(file);
  const Mat3 coils = measured_coils(lines, "dewar");
  const std::optional<Transform> dewar_to_head = frame_of_coils(coils);
  if (!dewar_to_head) {
    diagnostics += warning("head-coils-missing", "The head's position is unknown, since ", stem,
                           file ? ".hc does not give all three head coils" : ".hc is missing",
                           ". Copy that file again from the original dataset.");
    return;
  }
  info.device_to_head = *dewar_to_head * dewar_to_device().inverse(Eigen::Isometry);
  info.fiducials.resize(3, 3);
  for (Index f = 0; f < 3; ++f) info.fiducials.col(f) = *dewar_to_head * Vec3(coils.col(f));
  if (const auto to_head = frame_of_coils(measured_coils(lines, "head")))
    place_digitized(header, stem, around, *to_head, info);
}

}  // namespace qm::io::ctf

// The named points of a file, before electrodes, fiducials and head shape are told apart.
#pragma once

#include <numbers>

#include "io/file.h"
#include "linalg/types.h"

namespace qm::io::positions {

inline constexpr const char* kHeadShape = "headshape";

struct Point {
  std::string name;
  Vec3 position;
};

struct Listing {
  std::vector<Point> points;
  bool has_known_axes = false;  // the format defines them, and they are now right, nose and up
  std::string fault;            // why the file cannot be used, though it is of this kind
};

// Each gives nothing for text of another kind.
std::optional<Listing> list_bvef(std::string_view contents);
std::optional<Listing> list_elc(std::string_view contents);
std::optional<Listing> list_table(std::string_view text);

// As BESA and BrainVision count degrees: theta from the vertex, negative on the left, and phi from
// the right ear toward the nose.
inline Vec3 from_angles(double theta, double phi, double radius) {
  const double down = theta * std::numbers::pi / 180;
  const double around = phi * std::numbers::pi / 180;
  return radius *
         Vec3(std::sin(down) * std::cos(around), std::sin(down) * std::sin(around), std::cos(down));
}

}  // namespace qm::io::positions

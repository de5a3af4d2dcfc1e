// The geometry of a set of electrodes, whatever its unit and origin.
#pragma once

#include "head/mesh.h"
#include "head/montage.h"

namespace qm {

// The sphere through points on a head, without any that lie far off. There is none for a flat map.
std::optional<Sphere> head_sphere(const Points& points);
// The points' median distance from the sphere, in radii.
double roughness(const Points& points, const Sphere& sphere);

// The turn, scale and shift that take some points nearest to others.
Transform similarity(const Points& from, const Points& to);

// Takes points to head coordinates: x from the left ear to the right, and y through the nasion.
// There are none for fiducials on a line.
std::optional<Transform> head_frame_of(const Points& fiducials);

// The similarity that takes a layout onto the electrodes of the same names in a cap. There is none
// if they share too few names, or are arranged differently.
std::optional<Transform> layout_onto(const Montage& layout, const Montage& cap);

inline double scale_of(const Transform& similarity) {
  return std::cbrt(similarity.linear().determinant());
}

Montage moved(const Transform& transform, Montage montage);

}  // namespace qm

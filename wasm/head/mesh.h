#pragma once

#include "linalg/types.h"

namespace qm {

struct Mesh {
  Points vertices;
  Eigen::Matrix3Xi triangles;  // counter-clockwise from outside

  // For each vertex, a third of the area vectors of its triangles.
  Points area_vectors() const;
  // For each vertex, the mean of its triangles' unit normals, normalised.
  Points vertex_normals() const;
  Mesh moved(const Transform& transform) const;
};

inline Points moved(const Transform& transform, const Points& points) {
  return transform.linear().lazyProduct(points).colwise() + transform.translation();
}

// An icosahedron on the unit sphere, with each triangle quartered `level` times.
Mesh icosphere(int level);

struct Sphere {
  Vec3 center = Vec3::Zero();
  double radius = 0;
};
Sphere fit_sphere(const Points& points);

}  // namespace qm

#include "head/conductor.h"

#include <array>
#include <numbers>

#include "linalg/dense.h"

namespace qm {
namespace {

constexpr double kPi = std::numbers::pi;

// The solid angle of a triangle seen from the origin, split among its corners' hat functions.
Vec3 weighted_solid_angle(const std::array<Vec3, 3>& corner, const Vec3& distance) {
  const double volume = corner[0].cross(corner[1]).dot(corner[2]);
  double cosine = distance.prod();
  for (int k = 0; k < 3; ++k) cosine += corner[k].dot(corner[(k + 1) % 3]) * distance[(k + 2) % 3];
  const double angle = 2 * std::atan2(volume, cosine);
  if (std::abs(angle) < 2e-6 * kPi) return Vec3::Zero();

  // Σ over the edges of their direction times ∫ dl / r.
  Vec3 rim = Vec3::Zero();
  for (int k = 0; k < 3; ++k) {
    const int next = (k + 1) % 3;
    const Vec3 along = (corner[next] - corner[k]).normalized();
    rim += along * std::log((distance[next] + corner[next].dot(along)) /
                            (distance[k] + corner[k].dot(along)));
  }
  const Vec3 normal = (corner[1] - corner[0]).cross(corner[2] - corner[0]);
  Vec3 shares;
  for (int k = 0; k < 3; ++k) {
    const Vec3& b = corner[(k + 1) % 3];
    const Vec3& c = corner[(k + 2) % 3];
    shares[k] = b.cross(c).dot(normal) * angle + volume * (c - b).dot(rim);
  }
  return shares / normal.squaredNorm();
}

// Ω: column i holds what each node's hat function subtends at node i.
Matrix solid_angles(const Mesh& mesh) {
  const Index count = mesh.vertices.cols();
  Matrix angles = Matrix::Zero(count, count);
  for (Index node = 0; node < count; ++node) {
    const Points seen = mesh.vertices.colwise() - mesh.vertices.col(node);
    const Vector distances = seen.colwise().norm();
    Indices neighbours;
    for (const auto& t : mesh.triangles.colwise()) {
      if ((t.array() == static_cast<int>(node)).any()) {
        std::copy_if(t.begin(), t.end(), std::back_inserter(neighbours),
                     [&](int v) { return v != node; });
        continue;
      }
      const Vec3 shares = weighted_solid_angle({seen.col(t[0]), seen.col(t[1]), seen.col(t[2])},
                                               {distances[t[0]], distances[t[1]], distances[t[2]]});
      for (int k = 0; k < 3; ++k) angles(t[k], node) += shares[k];
    }
    // A smooth surface subtends 2π. Half of what the flat triangles around the node miss goes to
    // the node, and half to its neighbours.
    const double missing = 2 * kPi - angles.col(node).sum();
    angles(node, node) = missing / 2;
    for (const Index v : neighbours)
      angles(v, node) += missing / (2 * static_cast<double>(neighbours.size()));
  }
  return angles;
}

}  // namespace

Conductor unsolved_conductor(const Mesh& inner_skull) {
  const Index count = inner_skull.vertices.cols();
  return {inner_skull.vertices, -inner_skull.area_vectors(), MatrixF(count, count)};
}

Conductor solve_conductor(const Mesh& inner_skull) {
  const Index count = inner_skull.vertices.cols();
  // (I − Ω / 2π) is singular, as a potential has no natural zero; adding 1 / n to all fixes one.
  Matrix system =
      (solid_angles(inner_skull).transpose() / (-2 * kPi)).array() + 1 / static_cast<double>(count);
  system.diagonal().array() += 1;
  Conductor conductor = unsolved_conductor(inner_skull);
  conductor.potentials = (inverse(system) / (2 * kPi)).cast<float>();
  return conductor;
}

Conductor make_conductor(const Boundaries& boundaries, const Transform& to_head) {
  const Index count = boundaries.solution.rows();
  if (count == 0) return solve_conductor(boundaries.surfaces.back().moved(to_head));

  Conductor conductor{Points(3, count), Points(3, count), boundaries.solution};
  Index first = 0;
  double outside = 0;
  for (std::size_t s = 0; s < boundaries.surfaces.size(); ++s) {
    const Mesh surface = boundaries.surfaces[s].moved(to_head);
    const Index size = surface.vertices.cols();
    const double inside = boundaries.conductivities[s];
    conductor.nodes.middleCols(first, size) = surface.vertices;
    conductor.currents.middleCols(first, size) = (outside - inside) * surface.area_vectors();
    conductor.potentials.middleCols(first, size) /=
        static_cast<float>(2 * kPi * (inside + outside));
    first += size;
    outside = inside;
  }
  return conductor;
}

Mesh wrap(const Points& points, double margin) {
  // In each direction, the surface of the points' convex hull, found as the nearest of its planes.
  Mesh shell = icosphere(3);
  const Vec3 center = (points.rowwise().minCoeff() + points.rowwise().maxCoeff()) / 2;
  const Points directions = shell.vertices;
  const Points centred = points.colwise() - center;
  Vector planes(directions.cols());
  for (Index d = 0; d < directions.cols(); ++d) {
    planes[d] = directions.col(d).transpose().lazyProduct(centred).maxCoeff() + margin;
  }
  for (Index d = 0; d < directions.cols(); ++d) {
    const Vector cosines = directions.transpose().lazyProduct(directions.col(d));
    shell.vertices.col(d) = center + directions.col(d) / cosines.cwiseQuotient(planes).maxCoeff();
  }
  return shell;
}

}  // namespace qm

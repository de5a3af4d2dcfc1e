#include "head/mesh.h"

#include <map>
#include <numbers>

#include "linalg/dense.h"

namespace qm {
namespace {

template <class Weigh>
Points sum_over_triangles(const Mesh& mesh, Weigh weigh) {
  Points sums = Points::Zero(3, mesh.vertices.cols());
  for (const auto& triangle : mesh.triangles.colwise()) {
    const Vec3 a = mesh.vertices.col(triangle[0]);
    const Vec3 b = mesh.vertices.col(triangle[1]);
    const Vec3 c = mesh.vertices.col(triangle[2]);
    const Vec3 share = weigh((b - a).cross(c - a) / 2);
    for (const int vertex : triangle) sums.col(vertex) += share;
  }
  return sums;
}

// Two poles, and two rings of five at ± atan(1/2).
Mesh icosahedron() {
  Mesh mesh{Points(3, 12), Eigen::Matrix3Xi(3, 20)};
  mesh.vertices.col(10) = Vec3::UnitZ();
  mesh.vertices.col(11) = -Vec3::UnitZ();
  for (int i = 0; i < 10; ++i) {
    const double angle = i * std::numbers::pi / 5;
    const bool upper = i % 2 == 0;
    const int next = (i + 1) % 10;
    const int beside = (i + 2) % 10;
    mesh.vertices.col(i) = Vec3(std::cos(angle), std::sin(angle), upper ? 0.5 : -0.5).normalized();
    mesh.triangles.col(i) =
        upper ? Eigen::Vector3i(i, next, beside) : Eigen::Vector3i(i, beside, next);
    mesh.triangles.col(10 + i) =
        upper ? Eigen::Vector3i(i, beside, 10) : Eigen::Vector3i(beside, i, 11);
  }
  return mesh;
}

Mesh quarter(const Mesh& mesh) {
  auto count = static_cast<int>(mesh.vertices.cols());
  Mesh finer{mesh.vertices, Eigen::Matrix3Xi(3, 4 * mesh.triangles.cols())};
  finer.vertices.conservativeResize(3, count + 3 * mesh.triangles.cols() / 2);
  std::map<std::pair<int, int>, int> middles;
  const auto middle = [&](int a, int b) {
    const auto [entry, is_new] = middles.emplace(std::minmax(a, b), count);
    if (is_new)
      finer.vertices.col(count++) = (mesh.vertices.col(a) + mesh.vertices.col(b)).normalized();
    return entry->second;
  };
  for (Index t = 0; t < mesh.triangles.cols(); ++t) {
    const Eigen::Vector3i v = mesh.triangles.col(t);
    const int ab = middle(v[0], v[1]);
    const int bc = middle(v[1], v[2]);
    const int ca = middle(v[2], v[0]);
    finer.triangles.middleCols<4>(4 * t) << v[0], v[1], v[2], ab, ab, bc, ca, bc, ca, ab, bc, ca;
  }
  return finer;
}

}  // namespace

Points Mesh::area_vectors() const {
  return sum_over_triangles(*this, [](const Vec3& area) -> Vec3 { return area / 3; });
}

Points Mesh::vertex_normals() const {
  Points normals =
      sum_over_triangles(*this, [](const Vec3& area) -> Vec3 { return area.normalized(); });
  for (auto normal : normals.colwise()) normal.normalize();
  return normals;
}

Mesh Mesh::moved(const Transform& transform) const {
  return {qm::moved(transform, vertices), triangles};
}

Mesh icosphere(int level) {
  Mesh mesh = icosahedron();
  for (int step = 0; step < level; ++step) mesh = quarter(mesh);
  return mesh;
}

// ‖p‖² = 2 p·c + (r² − ‖c‖²) is linear in the centre and the bracket.
Sphere fit_sphere(const Points& points) {
  Matrix design(points.cols(), 4);
  design << 2 * points.transpose(), Vector::Ones(points.cols());
  const Matrix squares = points.colwise().squaredNorm().transpose();
  const Vector solution = solve_symmetric(inner(design, design), inner(design, squares));
  const Vec3 center = solution.head<3>();
  return {center, std::sqrt(solution[3] + center.squaredNorm())};
}

}  // namespace qm

#include "io/fif/codes.h"
#include "io/fif/readers.h"

namespace qm::io::fif {

Points read_points(const Tag& tag) {
  const Matrix rows = tag.matrix();
  if (rows.cols() != 3 || !rows.allFinite()) throw damaged("a list of points is not x, y and z");
  return rows.transpose();
}

Mesh read_mesh(const Tag& vertices, const Tag& triangles) {
  const Points points = read_points(vertices);
  const Points corners = read_points(triangles);
  if (corners.minCoeff() < 1 || corners.maxCoeff() > static_cast<double>(points.cols())) {
    throw damaged("a triangle has a corner that is no vertex");
  }
  return {points, corners.cast<int>().array() - 1};
}

Boundaries read_boundaries(const Block& root) {
  const Block* model = root.first(block::kBem);
  const int frame = model == nullptr ? frame::kMri : model->integer_or(tag::kBemFrame, frame::kMri);
  Boundaries boundaries{.in_head_frame = frame == frame::kHead};
  Index nodes = 0;
  for (const Block* surface : root.all(block::kBemSurface)) {
    const Mesh& mesh = boundaries.surfaces.emplace_back(
        read_mesh(surface->require(tag::kSurfaceNodes, "a surface's vertices"),
                  surface->require(tag::kSurfaceTriangles, "a surface's triangles")));
    const Tag* conductivity = surface->find(tag::kConductivity);
    boundaries.conductivities.push_back(conductivity == nullptr ? 1 : conductivity->real());
    nodes += mesh.vertices.cols();
  }
  if (const Tag* solution = model == nullptr ? nullptr : model->find(tag::kBemSolution)) {
    const auto [values, shape] = solution->array(2);
    // Other solvers store other things; the surfaces are then solved again.
    if (shape[0] != nodes || shape[1] != nodes) return boundaries;
    check_limit(static_cast<double>(nodes), limit::kBemNodes, "nodes in its BEM solution");
    boundaries.solution.resize(nodes, nodes);
    for (Index i = 0; i < values.size(); ++i)
      boundaries.solution(i / nodes, i % nodes) = static_cast<float>(values[i]);
  }
  return boundaries;
}

}  // namespace qm::io::fif

// The head as a volume conductor, by the boundary element method with linear collocation
// (de Munck, 1992; Mosher, Leahy & Lewis, 1999).
#pragma once

#include "head/mesh.h"

namespace qm {

// Nested surfaces, outermost first, as a BEM file holds them.
struct Boundaries {
  std::vector<Mesh> surfaces;
  std::vector<double> conductivities;  // inside each surface
  MatrixF solution;                    // nodes × nodes, if the file has one
  bool in_head_frame = false;          // or else in MRI coordinates
};

struct Conductor {
  Points nodes;
  // Volume currents add the field of a dipole at each node: this vector times the node's potential.
  Points currents;
  // From Q·d / ‖d‖³ at the nodes, which is a dipole's potential in an infinite medium, to theirs.
  MatrixF potentials;
};

// One shell of uniform conductivity, which is enough for MEG.
Conductor solve_conductor(const Mesh& inner_skull);
// The same, with its potentials yet to be filled in.
Conductor unsolved_conductor(const Mesh& inner_skull);
// With the stored solution if there is one, and otherwise the innermost surface alone.
Conductor make_conductor(const Boundaries& boundaries, const Transform& to_head);

// A smooth shell that stands `margin` clear of the points: an inner skull where none is known.
Mesh wrap(const Points& points, double margin);

}  // namespace qm

// Eigen's products and factorisations, compiled once.
#pragma once

#include "linalg/types.h"

namespace qm {

// Of a symmetric matrix, largest value first.
template <class Values, class Vectors>
struct Spectrum {
  Values values;
  Vectors vectors;
};

Spectrum<Vector, Matrix> spectrum(const Matrix& symmetric);
// Ascending, from the lower triangle, and without the work for the vectors.
Vector eigenvalues(const Matrix& symmetric);
Spectrum<Vec3, Mat3> spectrum3(const Mat3& symmetric);

Matrix times(const Matrix& a, const Matrix& b);  // A B
Matrix inner(const Matrix& a, const Matrix& b);  // Aᵀ B
Matrix outer(const Matrix& a, const Matrix& b);  // A Bᵀ
// `inner` in single precision, through the gain's kernel: four times as fast on large matrices.
Matrix inner_float(const Matrix& a, const Matrix& b);
// (I − U Uᵀ) A, for orthonormal directions U.
Matrix without(const Matrix& directions, const Matrix& a);

Matrix inverse(const Matrix& square);
// X with A X = B, for positive semi-definite A.
Matrix solve_symmetric(const Matrix& a, const Matrix& b);
// L⁻¹, for positive definite A = L Lᵀ.
Matrix inverse_cholesky(const Matrix& a);

// A = U diag(values) Vᵀ, without the values under `tolerance` times the largest. It goes through
// the smaller Gram matrix, which is good down to a tolerance of 10⁻⁷.
struct Svd {
  Matrix u;
  Vector values;
  Matrix v;
};
Svd thin_svd(const Matrix& a, double tolerance = 1e-7);

// The x that maximises xᵀAx / xᵀBx, and that ratio. Directions in which B is under `floor` are out.
struct BestDirection {
  Vec3 direction;
  double ratio;
};
BestDirection best_direction(const Mat3& a, const Mat3& b, double floor);

}  // namespace qm

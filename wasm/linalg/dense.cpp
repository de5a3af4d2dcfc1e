#include "linalg/dense.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "linalg/blocks.h"

namespace qm {

Spectrum<Vector, Matrix> spectrum(const Matrix& symmetric) {
  if (symmetric.size() == 0) return {};
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(symmetric);
  return {solver.eigenvalues().reverse(), solver.eigenvectors().rowwise().reverse()};
}

Vector eigenvalues(const Matrix& symmetric) {
  return Eigen::SelfAdjointEigenSolver<Matrix>(symmetric, Eigen::EigenvaluesOnly).eigenvalues();
}

Spectrum<Vec3, Mat3> spectrum3(const Mat3& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Mat3> solver(symmetric);
  return {solver.eigenvalues().reverse(), solver.eigenvectors().rowwise().reverse()};
}

Matrix times(const Matrix& a, const Matrix& b) { return a * b; }
Matrix inner(const Matrix& a, const Matrix& b) { return a.transpose() * b; }
Matrix outer(const Matrix& a, const Matrix& b) { return a * b.transpose(); }
Matrix without(const Matrix& directions, const Matrix& a) {
  return a - times(directions, inner(directions, a));
}

Matrix inner_float(const Matrix& a, const Matrix& b) {
  // Scaled, since teslas and their inverses would leave the range of a float when multiplied.
  const auto size_of = [](const Matrix& m) {
    const double largest = m.size() == 0 ? 0 : m.cwiseAbs().maxCoeff();
    return largest > 0 ? largest : 1;
  };
  const double size_a = size_of(a);
  const double size_b = size_of(b);
  const Blocks packed =
      project(Blocks::from_columns(a * (1 / size_a)), Factor(Matrix(b * (1 / size_b))));
  Matrix product(a.cols(), b.cols());
  for (Index i = 0; i < packed.count(); ++i) {
    const Index width = std::min<Index>(3, a.cols() - 3 * i);
    for (Index t = 0; t < b.cols(); ++t) {
      const Vec3 row = packed.row(i, t) * (size_a * size_b);
      for (Index c = 0; c < width; ++c) product(3 * i + c, t) = row[c];
    }
  }
  return product;
}

Matrix inverse(const Matrix& square) { return square.partialPivLu().inverse(); }

Matrix solve_symmetric(const Matrix& a, const Matrix& b) {
  if (a.size() == 0) return {0, b.cols()};
  return a.ldlt().solve(b);
}

Matrix inverse_cholesky(const Matrix& a) {
  if (a.size() == 0) return {};
  return a.llt().matrixL().solve(Matrix::Identity(a.rows(), a.rows()));
}

Svd thin_svd(const Matrix& a, double tolerance) {
  if (a.size() == 0) return {Matrix(a.rows(), 0), {}, Matrix(a.cols(), 0)};
  const bool tall = a.rows() >= a.cols();
  const auto [squares, vectors] = spectrum(tall ? inner(a, a) : outer(a, a));
  Index rank = 0;
  while (rank < squares.size() && squares[rank] > tolerance * tolerance * squares[0]) ++rank;
  const Vector values = squares.head(rank).cwiseSqrt();
  const Matrix known = vectors.leftCols(rank);
  const Matrix other =
      (tall ? times(a, known) : inner(a, known)) * values.cwiseInverse().asDiagonal();
  return tall ? Svd{other, values, known} : Svd{known, values, other};
}

BestDirection best_direction(const Mat3& a, const Mat3& b, double floor) {
  Eigen::SelfAdjointEigenSolver<Mat3> solver;
  solver.computeDirect(b);
  const Vec3 roots = solver.eigenvalues().unaryExpr(
      [floor](double v) { return v > floor ? 1 / std::sqrt(v) : 0; });
  const Mat3 whitener = solver.eigenvectors() * roots.asDiagonal();
  solver.computeDirect(whitener.transpose() * a * whitener);
  return {whitener * solver.eigenvectors().col(2), solver.eigenvalues()[2]};
}

}  // namespace qm

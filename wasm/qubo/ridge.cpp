#include "qubo/ridge.h"

#include "linalg/dense.h"

namespace qm {

JointFit fit_jointly(const Gain& gain, const Indices& groups, const Matrix& data,
                     const RidgeOptions& options) {
  const Index count = std::ssize(groups);
  JointFit fit{gain.basis.columns(groups), Matrix(0, data.cols()), Matrix(3 * count, data.cols())};
  if (count == 0) return fit;

  Vector depth(count);
  Vector strengths(3 * count);
  for (Index g = 0; g < count; ++g) {
    const Vec3 s = gain.strengths(groups[g]);
    depth[g] = s.isZero(0) ? 0 : std::pow(s.norm(), -options.depth_exponent);
    strengths.segment<3>(3 * g) = s * depth[g];
  }
  const Matrix weighted = fit.basis * strengths.asDiagonal();
  Matrix normal = inner(weighted, weighted);
  normal.diagonal().array() +=
      options.eta * normal.trace() / static_cast<double>(count * gain.columns);
  const Matrix solution = solve_symmetric(normal, inner(weighted, data));

  fit.coefficients = strengths.asDiagonal() * solution;
  for (Index g = 0; g < count; ++g) {
    const Mat3 to_moment = gain.axes[groups[g]] * depth[g];
    fit.moments.middleRows<3>(3 * g) = to_moment.lazyProduct(solution.middleRows<3>(3 * g));
  }
  return fit;
}

}  // namespace qm

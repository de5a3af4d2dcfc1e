#include "localize/refined/fields.h"

#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

constexpr Index kNeighbours = 30;

}  // namespace

Matrix weighted_block(const Model& model, const Vector& weights, Index source) {
  const Mat3 core = model.gain.core(source);
  Matrix block(weights.size(), 3);
  for (Index r = 0; r < block.rows(); ++r)
    block.row(r) = weights[r] * model.gain.basis.row(source, r).transpose() * core;
  return block;
}

Matrix field_slopes(const Model& model, const Vector& weights, Index source, const Vec3& moment) {
  const Points& positions = model.sources.positions;
  const VectorF nearness =
      -(positions.colwise() - positions.col(source)).colwise().squaredNorm().cast<float>();
  const Indices near = top(nearness, kNeighbours);
  const double reach = std::max(1e-4, std::sqrt(-static_cast<double>(nearness[near.back()])));
  const Vector own = weighted_block(model, weights, source).lazyProduct(moment);

  Matrix terms(std::ssize(near), 9);
  Matrix changes(terms.rows(), weights.size());
  for (Index n = 0; n < terms.rows(); ++n) {
    const Vec3 d = (positions.col(near[n]) - positions.col(source)) / reach;
    terms.row(n) << d.transpose(), d.cwiseAbs2().transpose(), d.x() * d.y(), d.x() * d.z(),
        d.y() * d.z();
    changes.row(n) = weighted_block(model, weights, near[n]).lazyProduct(moment) - own;
  }
  Matrix normal = inner(terms, terms);
  normal.diagonal().array() += 1e-3;
  return inner(changes, solve_symmetric(normal, terms.transpose()).topRows<3>().transpose()) /
         reach;
}

}  // namespace qm

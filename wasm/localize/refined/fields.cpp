#include "localize/refined/fields.h"

#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

constexpr Index kNeighbours = 30;

}  // namespace

Matrix leading_block(const Model& model, Index rows, Index source) {
  const Mat3 core = model.gain.core(source);
  Matrix block(rows, 3);
  for (Index r = 0; r < block.rows(); ++r)
    block.row(r) = model.gain.basis.row(source, r).transpose() * core;
  return block;
}

Matrix block_slopes(const Model& model, Index rows, Index source) {
  const Points& positions = model.sources.positions;
  const VectorF nearness =
      -(positions.colwise() - positions.col(source)).colwise().squaredNorm().cast<float>();
  const Indices near = top(nearness, kNeighbours);
  const double reach = std::max(1e-4, std::sqrt(-static_cast<double>(nearness[near.back()])));
  const Matrix own = leading_block(model, rows, source);

  Matrix terms(std::ssize(near), 9);
  Matrix changes(terms.rows(), own.size());
  for (Index n = 0; n < terms.rows(); ++n) {
    const Vec3 d = (positions.col(near[n]) - positions.col(source)) / reach;
    terms.row(n) << d.transpose(), d.cwiseAbs2().transpose(), d.x() * d.y(), d.x() * d.z(),
        d.y() * d.z();
    changes.row(n) = (leading_block(model, rows, near[n]) - own).reshaped();
  }
  Matrix normal = inner(terms, terms);
  normal.diagonal().array() += 1e-3;
  const Matrix slopes =
      inner(changes, solve_symmetric(normal, terms.transpose()).topRows<3>().transpose());
  return slopes.reshaped(rows, 9) / reach;
}

}  // namespace qm

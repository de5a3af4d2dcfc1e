#include "localize/refined/closer_look.h"

#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/refined/fields.h"

namespace qm {
namespace {

constexpr Index kCandidates = 16;
// Of a displacement, the share that is the source's own, off its point. The rest is the head's.
constexpr double kOwnShare = 0.7;

struct Fit {
  Vector coefficients;
  double log_likelihood;
};

// Of columns with a standard normal prior, beside the other dipoles' fields.
Fit fit_columns(const Isolated& dipole, const Matrix& columns) {
  const Matrix shared = inner(dipole.others, columns);
  const Matrix root = inverse_cholesky(inner(columns, columns) - inner(shared, shared) +
                                       Matrix::Identity(columns.cols(), columns.cols()));
  const Matrix whitened = times(root, inner(columns, dipole.column));
  return {inner(root, whitened), whitened.squaredNorm() / 2 + root.diagonal().array().log().sum()};
}

}  // namespace

Cloud look_closer(const Isolated& dipole, const VectorF& map, const Model& model) {
  const Indices sources = allowed(top(map, kCandidates), map);
  Cloud cloud{model.sources.positions(Eigen::all, sources), Vector(std::ssize(sources))};
  for (Index c = 0; c < std::ssize(sources); ++c) {
    const Mat3 prior = dipole.strength * model.sources.orientation_prior(sources[c], dipole.spread);
    const Matrix fields = times(weighted_block(model, dipole.weights, sources[c]), prior);
    const Vec3 moment = prior * fit_columns(dipole, fields).coefficients;
    Matrix columns(fields.rows(), 6);
    columns << fields,
        dipole.displacement * field_slopes(model, dipole.weights, sources[c], moment);
    const Fit fit = fit_columns(dipole, columns);
    cloud.places.col(c) += kOwnShare * dipole.displacement * fit.coefficients.tail<3>();
    cloud.weights[c] = fit.log_likelihood / dipole.misfit;
  }
  cloud.weights = (cloud.weights.array() - cloud.weights.maxCoeff()).exp();
  return cloud;
}

}  // namespace qm

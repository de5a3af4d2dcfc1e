#include "localize/group_lasso.h"

#include "linalg/dense.h"

namespace qm {
namespace {

// The schedule is MNE-Python's. Its tolerance stops short of the optimum, and neighbouring sources
// trade amplitude slowly, so only the same schedule ends on the same map.
constexpr int kMostPasses = 3000;
constexpr int kDebiasingSteps = 1000;
constexpr int kPassesPerGap = 10;
constexpr Index kExtrapolated = 5;

double inner_product(const Matrix& a, const Matrix& b) { return a.cwiseProduct(b).sum(); }

// The affine combination of past iterates (columns) whose steps cancel best; empty if ill-posed.
Vector extrapolate(const Matrix& history) {
  const Matrix steps = history.rightCols(kExtrapolated) - history.leftCols(kExtrapolated);
  const Matrix products = inner(steps, steps);
  const Vector values = spectrum(products).values;
  if (!(values[kExtrapolated - 1] > 1e-6 * values[0])) return {};
  const Matrix weights = solve_symmetric(products, Vector::Ones(kExtrapolated));
  return times(history.leftCols(kExtrapolated), weights / weights.sum());
}

}  // namespace

Vector group_norms(const Matrix& rows) {
  Vector norms(rows.rows() / 3);
  for (Index j = 0; j < norms.size(); ++j) norms[j] = rows.middleRows<3>(3 * j).norm();
  return norms;
}

double GroupLasso::primal(const Matrix& x) const {
  return energy / 2 + inner_product(x, times(gram, x) / 2 - correlations) +
         alpha * group_norms(x).sum();
}

double GroupLasso::dual(const Matrix& x, double largest) const {
  const double explained = inner_product(x, correlations);
  const double fitted = inner_product(x, times(gram, x));
  const double scale = std::min(1.0, alpha / largest);
  return (scale - scale * scale / 2) * (energy - 2 * explained + fitted) +
         scale * (explained - fitted);
}

Matrix GroupLasso::solve(Matrix x, double tolerance) const {
  Vector curvatures(x.rows() / 3);
  for (Index j = 0; j < curvatures.size(); ++j)
    curvatures[j] = spectrum3(gram.block<3, 3>(3 * j, 3 * j)).values[0];

  Matrix history(x.size(), kExtrapolated + 1);
  double best_dual = -std::numeric_limits<double>::infinity();
  for (int pass = 0; pass < kMostPasses; ++pass) {
    for (Index j = 0; j < curvatures.size(); ++j) {
      if (curvatures[j] <= 0) continue;
      const Matrix gradient =
          correlations.middleRows<3>(3 * j) - inner(gram.middleCols<3>(3 * j), x);
      const Matrix step = x.middleRows<3>(3 * j) + gradient / curvatures[j];
      x.middleRows<3>(3 * j) = step * std::max(0.0, 1 - alpha / (curvatures[j] * step.norm()));
    }
    if ((pass + 1) % kPassesPerGap == 0) {
      best_dual =
          std::max(best_dual, dual(x, group_norms(correlations - times(gram, x)).maxCoeff()));
      if (primal(x) - best_dual < tolerance) break;
    }
    history.col(pass % history.cols()) = x.reshaped();
    if (pass % history.cols() != kExtrapolated) continue;
    const Vector leap = extrapolate(history);
    if (leap.size() > 0 && primal(leap.reshaped(x.rows(), x.cols())) < primal(x))
      x = leap.reshaped(x.rows(), x.cols());
  }
  return x;
}

Matrix GroupLasso::debias(Matrix x) const {
  const Index groups = x.rows() / 3;
  const Matrix products = gram.cwiseProduct(outer(x, x));
  Matrix overlaps(groups, groups);
  Vector fits(groups);
  for (Index j = 0; j < groups; ++j) {
    fits[j] = inner_product(x.middleRows<3>(3 * j), correlations.middleRows<3>(3 * j));
    for (Index l = 0; l < groups; ++l) overlaps(l, j) = products.block<3, 3>(3 * l, 3 * j).sum();
  }
  if (groups == 0) return x;

  // Projected gradient steps with momentum (FISTA). They barely move the factor of a faint group,
  // which the exact optimum would multiply many times over.
  const double step = 1 / (3 * 1.1 * spectrum(gram).values[0] * spectrum(outer(x, x)).values[0]);
  Vector factors = Vector::Ones(groups);
  Vector ahead = factors;
  double momentum = 1;
  for (int pass = 0; pass < kDebiasingSteps; ++pass) {
    const Vector before = factors;
    factors = (ahead + step * (fits - overlaps.lazyProduct(ahead))).cwiseMax(1);
    const double next = (1 + std::sqrt(1 + 4 * momentum * momentum)) / 2;
    ahead = factors + (momentum - 1) / next * (factors - before);
    momentum = next;
    if ((factors - before).isZero(1e-6)) break;
  }
  for (Index j = 0; j < groups; ++j) x.middleRows<3>(3 * j) *= factors[j];
  return x;
}

}  // namespace qm

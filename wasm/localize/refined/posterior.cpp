#include "localize/refined/posterior.h"

#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

constexpr Index kNeighbours = 30;
constexpr std::size_t kMostSites = 48;
constexpr Index kSiteColumns = 6;
constexpr Index kMisfitRows = 48;

struct PriorAxes {
  std::vector<LanesMat> by_panel;
  double typical_size = 0;
};

PriorAxes make_prior_axes(const Model& model, double spread) {
  PriorAxes axes{std::vector<LanesMat>(model.gain.basis.panels())};
  Vector sizes(model.gain.sources());
  for (Index i = 0; i < sizes.size(); ++i) {
    const Mat3 core = model.gain.core(i) * model.sources.orientation_prior(i, spread);
    axes.by_panel[i / kLanes].set_lane(i % kLanes, core.transpose());
    sizes[i] = core.norm();
  }
  axes.typical_size = median(sizes);
  return axes;
}

// A N Aᵀ
LanesSym congruent(const LanesMat& a, const LanesSym& n) {
  const Lanes3 x = n * a.x;
  const Lanes3 y = n * a.y;
  const Lanes3 z = n * a.z;
  return {dot(a.x, x), dot(a.x, y), dot(a.x, z), dot(a.y, y), dot(a.y, z), dot(a.z, z)};
}

// ½ Σⱼ a² bⱼᵀ M⁻¹ bⱼ − ½ ln det M with M = I + a² N, through M = L D Lᵀ.
Lanes log_likelihood(const LanesSym& n, ConstPanel b, float strength) {
  const float a2 = strength * strength;
  const Lanes one = splat(1);
  const Lanes d1 = max(1 + a2 * n.xx, one);
  const Lanes l21 = a2 * n.xy / d1;
  const Lanes l31 = a2 * n.xz / d1;
  const Lanes d2 = max(1 + a2 * n.yy - l21 * l21 * d1, one);
  const Lanes l32 = (a2 * n.yz - l31 * l21 * d1) / d2;
  const Lanes d3 = max(1 + a2 * n.zz - l31 * l31 * d1 - l32 * l32 * d2, one);
  Lanes3 squares{};
  for (const Lanes3& column : b) {
    Lanes3 y = column * splat(strength);
    y.y -= l21 * y.x;
    y.z -= l31 * y.x + l32 * y.y;
    squares += y * y;
  }
  return 0.5F * (squares.x / d1 + squares.y / d2 + squares.z / d3 - log_positive(d1 * d2 * d3));
}

// L⁻¹, where L Lᵀ = I + BᵀB.
Matrix inverse_root(const Matrix& design) {
  return inverse_cholesky(inner(design, design) + Matrix::Identity(design.cols(), design.cols()));
}

}  // namespace

Posterior::Posterior(const Model& model, const Compressed& compressed,
                     const RefinedOptions& options)
    : model_(&model),
      // A template's folds are not the subject's, so its normals say little.
      spread_(model.misplacement > 0 ? 1 : options.tangential_spread),
      displacement_(options.model_error ? options.displacement : 0),
      weights_(compressed.precisions.cwiseSqrt()),
      data_(weights_.asDiagonal() * compressed.columns.topRows(weights_.size())),
      grams_(model.gain.basis.panels()) {
  const auto& axes =
      model.cached<PriorAxes>({spread_}, [&] { return make_prior_axes(model, spread_); });
  to_prior_ = &axes.by_panel;
  first_strength_ = data_.norm() / (axes.typical_size * weights_[0]);
  const VectorF precisions = compressed.precisions.cast<float>();
  for (Index p = 0; p < std::ssize(grams_); ++p)
    grams_[p] = congruent(axes.by_panel[p], gram(model.gain.basis.panel(p), precisions));
  projections_ = in_prior_axes(data_);
}

Blocks Posterior::in_prior_axes(const Matrix& columns) const {
  Blocks products = project(model_->gain.basis, Factor(Matrix(weights_.asDiagonal() * columns)));
  for (Index p = 0; p < products.panels(); ++p) {
    for (Lanes3& row : products.panel(p)) row = (*to_prior_)[p] * row;
  }
  return products;
}

Matrix Posterior::weighted_block(Index source) const {
  const Mat3 core = model_->gain.core(source);
  Matrix block(weights_.size(), 3);
  for (Index r = 0; r < block.rows(); ++r)
    block.row(r) = weights_[r] * model_->gain.basis.row(source, r).transpose() * core;
  return block;
}

// ∂field/∂position for a fixed moment, from a quadratic fitted to the neighbours' fields. A forward
// solution holds nothing but the fields at its points, so this works for any.
Matrix Posterior::field_slopes(Index source, const Vec3& orientation) const {
  const Points& positions = model_->sources.positions;
  const VectorF nearness =
      -(positions.colwise() - positions.col(source)).colwise().squaredNorm().cast<float>();
  const Indices near = top(nearness, kNeighbours);
  const double reach = std::max(1e-4, std::sqrt(-static_cast<double>(nearness[near.back()])));
  const Vector own = weighted_block(source).lazyProduct(orientation);

  Matrix terms(std::ssize(near), 9);
  Matrix changes(terms.rows(), weights_.size());
  for (Index n = 0; n < terms.rows(); ++n) {
    const Vec3 d = (positions.col(near[n]) - positions.col(source)) / reach;
    terms.row(n) << d.transpose(), d.cwiseAbs2().transpose(), d.x() * d.y(), d.x() * d.z(),
        d.y() * d.z();
    changes.row(n) = weighted_block(near[n]).lazyProduct(orientation) - own;
  }
  Matrix normal = inner(terms, terms);
  normal.diagonal().array() += 1e-3;
  return inner(changes, solve_symmetric(normal, terms.transpose()).topRows<3>().transpose()) /
         reach;
}

Posterior::Site& Posterior::site_of(const Dipole& dipole) {
  Site& site = sites_[dipole.source];
  if (site.columns.size() > 0) return site;
  site.columns.resize(weights_.size(), kSiteColumns);
  site.columns << times(weighted_block(dipole.source),
                        model_->sources.orientation_prior(dipole.source, spread_)),
      displacement_ * field_slopes(dipole.source, dipole.orientation);
  return site;
}

Matrix Posterior::design(const Dipoles& dipoles) {
  if (sites_.size() > kMostSites + dipoles.size()) sites_.clear();
  Matrix columns(weights_.size(), kSiteColumns * std::ssize(dipoles));
  for (Index d = 0; d < std::ssize(dipoles); ++d) {
    columns.middleCols<kSiteColumns>(kSiteColumns * d) =
        dipoles[d].strength * site_of(dipoles[d]).columns;
  }
  return columns;
}

double Posterior::fit(Dipoles& dipoles) {
  // Δ depends on the orientation, so strengths and orientations are fitted without it.
  const Index count = std::ssize(dipoles);
  Matrix fields(weights_.size(), 3 * count);
  for (Index d = 0; d < count; ++d) {
    if (dipoles[d].strength == 0) dipoles[d].strength = first_strength_;
    const Index i = dipoles[d].source;
    fields.middleCols<3>(3 * d) =
        times(weighted_block(i), model_->sources.orientation_prior(i, spread_));
  }
  const Matrix products = inner(fields, fields);
  const Matrix correlations = inner(fields, data_);
  for (int pass = 0; pass < 3; ++pass) {
    Matrix normal = products;
    for (Index d = 0; d < count; ++d)
      normal.diagonal().segment<3>(3 * d).array() += std::pow(dipoles[d].strength, -2);
    const Matrix solution = solve_symmetric(normal, correlations);
    for (Index d = 0; d < count; ++d) {
      const Matrix moments = times(model_->sources.orientation_prior(dipoles[d].source, spread_),
                                   solution.middleRows<3>(3 * d));
      dipoles[d].strength = std::clamp(moments.norm(), first_strength_ / 20, first_strength_ * 5);
      dipoles[d].orientation = spectrum3(outer(moments, moments)).vectors.col(0);
    }
  }
  const Matrix columns = design(dipoles);
  const Matrix root = inverse_root(columns);
  return times(root, inner(columns, data_)).squaredNorm() / 2 + root.diagonal().array().log().sum();
}

VectorF Posterior::scan(const Dipoles& dipoles, Index moving, double slack) {
  Matrix columns = design(dipoles);
  Vector scales(columns.cols());
  std::vector<const Blocks*> overlaps;
  for (Index d = 0; d < std::ssize(dipoles); ++d) {
    scales.segment<kSiteColumns>(kSiteColumns * d)
        .setConstant(dipoles[d].strength / first_strength_);
    Site& site = site_of(dipoles[d]);
    if (site.overlaps.count() == 0) site.overlaps = in_prior_axes(site.columns * first_strength_);
    overlaps.push_back(&site.overlaps);
  }
  const bool is_new = moving == std::ssize(dipoles);
  if (!is_new) {
    const Eigen::Matrix<double, kSiteColumns, 1> kept{0, 0, 0, slack, slack, slack};
    columns.middleCols<kSiteColumns>(kSiteColumns * moving) *= kept.asDiagonal();
    scales.segment<kSiteColumns>(kSiteColumns * moving).array() *= kept.array();
  }
  const Matrix root = inverse_root(columns);
  const Factor to_orthogonal(Matrix(scales.asDiagonal() * root.transpose()));
  const Factor explained(times(root, inner(columns, data_)));
  const auto strength = static_cast<float>(is_new ? first_strength_ / 2 : dipoles[moving].strength);

  std::vector<Lanes3> stacked(columns.cols());
  std::vector<Lanes3> shared(columns.cols());
  std::vector<Lanes3> rest(data_.cols());
  VectorF scores(projections_.panels() * kLanes);
  for (Index p = 0; p < projections_.panels(); ++p) {
    auto next = stacked.begin();
    for (const Blocks* overlap : overlaps)
      next = std::copy_n(overlap->panel(p).begin(), kSiteColumns, next);
    project(stacked, to_orthogonal, shared);
    LanesSym own = grams_[p];
    for (const Lanes3& row : shared) own.add_outer(row, splat(-1));
    project(shared, explained, rest);
    for (Index j = 0; j < std::ssize(rest); ++j) rest[j] = projections_.panel(p)[j] - rest[j];
    store(&scores[p * kLanes], log_likelihood(own, rest, strength));
  }
  scores.conservativeResize(model_->gain.sources());
  for (Index d = 0; d < std::ssize(dipoles); ++d) {
    if (d != moving) scores[dipoles[d].source] = -1e30F;
  }
  return scores;
}

double Posterior::misfit(const Dipoles& dipoles) {
  const Matrix columns = design(dipoles);
  const Matrix root = inverse_root(columns);
  const Matrix residual = data_ - times(columns, inner(root, times(root, inner(columns, data_))));
  return std::max(1.0, residual.topRows(std::min(kMisfitRows, residual.rows()))
                           .array()
                           .square()
                           .colwise()
                           .mean()
                           .maxCoeff());
}

}  // namespace qm

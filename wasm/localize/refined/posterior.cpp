#include "localize/refined/posterior.h"

#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

constexpr Index kNeighbours = 30;
constexpr std::size_t kMostSites = 48;
constexpr Index kSiteColumns = 6;
constexpr Index kMisfitRows = 48;
// While a faint dipole is sought, the others may scale their fitted fields freely, and depart from
// them a little: both as multiples of their prior's spread.
constexpr double kHeldScaling = 2;
constexpr double kHeldDeparture = 0.3;
constexpr double kFaintSize = 6;  // of a typical faint source's field, over the noise
// Under 1, or the less a source can be seen, the better it would account for having seen nothing.
constexpr float kFaintCostShare = 0.7F;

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

// A dipole of strength a adds ½ a² bᵀ M⁻¹ b for each column, and −½ ln det M once, with
// M = I + a² N = L D Lᵀ.
class Marginal {
 public:
  Marginal(const LanesSym& n, float strength) {
    const float a2 = strength * strength;
    const Lanes one = splat(1);
    const Lanes d1 = max(1 + a2 * n.xx, one);
    l21_ = a2 * n.xy / d1;
    l31_ = a2 * n.xz / d1;
    const Lanes d2 = max(1 + a2 * n.yy - l21_ * l21_ * d1, one);
    l32_ = (a2 * n.yz - l31_ * l21_ * d1) / d2;
    const Lanes d3 = max(1 + a2 * n.zz - l31_ * l31_ * d1 - l32_ * l32_ * d2, one);
    scales_ = Lanes3{sqrt(0.5F / d1), sqrt(0.5F / d2), sqrt(0.5F / d3)} * splat(strength);
    cost_ = 0.5F * log_positive(d1 * d2 * d3);
  }

  Lanes cost() const { return cost_; }
  Lanes gain(Lanes3 b) const {
    b.y -= l21_ * b.x;
    b.z -= l31_ * b.x + l32_ * b.y;
    return dot(b * scales_, b * scales_);
  }

 private:
  Lanes l21_{}, l31_{}, l32_{}, cost_{};
  Lanes3 scales_{};
};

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
      data_(weigh(compressed.columns)),
      grams_(model.gain.basis.panels()) {
  const auto& axes =
      model.cached<PriorAxes>({spread_}, [&] { return make_prior_axes(model, spread_); });
  to_prior_ = &axes.by_panel;
  typical_size_ = axes.typical_size * weights_[0];
  first_strength_ = data_.norm() / typical_size_;
  const VectorF precisions = compressed.precisions.cast<float>();
  for (Index p = 0; p < std::ssize(grams_); ++p)
    grams_[p] = congruent(axes.by_panel[p], gram(model.gain.basis.panel(p), precisions));
  projections_ = in_prior_axes(data_);
}

Matrix Posterior::weigh(const Matrix& columns) const {
  return weights_.asDiagonal() * columns.topRows(weights_.size());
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

Posterior::Held Posterior::hold(const Dipoles& dipoles, const Matrix& mixing) {
  const Matrix columns = times(design(dipoles), mixing);
  const Matrix root = inverse_root(columns);
  Held held{outer(columns, root), outer(mixing, root)};
  for (Index d = 0; d < std::ssize(dipoles); ++d)
    held.from_sites.middleRows<kSiteColumns>(kSiteColumns * d) *=
        dipoles[d].strength / first_strength_;
  return held;
}

template <class Score>
VectorF Posterior::score_all(const Dipoles& dipoles, const Held& held, const Matrix& data,
                             const Blocks& projections, Score score) {
  std::vector<const Blocks*> overlaps;
  for (const Dipole& dipole : dipoles) {
    Site& site = site_of(dipole);
    if (site.overlaps.count() == 0) site.overlaps = in_prior_axes(site.columns * first_strength_);
    overlaps.push_back(&site.overlaps);
  }
  const Factor to_orthogonal(held.from_sites);
  const Factor explained(inner(held.basis, data));

  std::vector<Lanes3> stacked(to_orthogonal.rows());
  std::vector<Lanes3> shared(to_orthogonal.cols());
  std::vector<Lanes3> rest(data.cols());
  VectorF scores(projections.panels() * kLanes);
  for (Index p = 0; p < projections.panels(); ++p) {
    auto next = stacked.begin();
    for (const Blocks* overlap : overlaps)
      next = std::copy_n(overlap->panel(p).begin(), kSiteColumns, next);
    project(stacked, to_orthogonal, shared);
    LanesSym own = grams_[p];
    for (const Lanes3& row : shared) own.add_outer(row, splat(-1));
    project(shared, explained, rest);
    for (Index j = 0; j < std::ssize(rest); ++j) rest[j] = projections.panel(p)[j] - rest[j];
    store(&scores[p * kLanes], score(own, ConstPanel(rest)));
  }
  return scores.head(model_->gain.sources());
}

VectorF Posterior::scan(const Dipoles& dipoles, Index moving, double slack) {
  const bool is_new = moving == std::ssize(dipoles);
  Vector kept = Vector::Ones(kSiteColumns * std::ssize(dipoles));
  if (!is_new) kept.segment<kSiteColumns>(kSiteColumns * moving) << 0, 0, 0, slack, slack, slack;
  Indices columns = first_indices(kept.size());
  std::erase_if(columns, [&](Index c) { return kept[c] == 0; });
  const Held held = hold(dipoles, Matrix(kept.asDiagonal())(Eigen::all, columns));
  const auto strength = static_cast<float>(is_new ? first_strength_ / 2 : dipoles[moving].strength);

  VectorF scores =
      score_all(dipoles, held, data_, projections_, [&](const LanesSym& own, ConstPanel rest) {
        const Marginal marginal(own, strength);
        Lanes total = -marginal.cost();
        for (const Lanes3& column : rest) total += marginal.gain(column);
        return total;
      });
  for (Index d = 0; d < std::ssize(dipoles); ++d) {
    if (d != moving) scores[dipoles[d].source] = kImpossible;
  }
  return scores;
}

Matrix Posterior::coefficients(const Dipoles& dipoles) {
  const Matrix columns = design(dipoles);
  const Matrix root = inverse_root(columns);
  return inner(root, times(root, inner(columns, data_)));
}

Vector Posterior::course_of(const Dipoles& dipoles, Index d) {
  const Matrix own = coefficients(dipoles).middleRows<kSiteColumns>(kSiteColumns * d);
  const Matrix field = times(site_of(dipoles[d]).columns, own);
  return spectrum(inner(field, field)).vectors.col(0);
}

Posterior::Held Posterior::hold_fields(const Dipoles& dipoles) {
  const Matrix fitted = coefficients(dipoles);
  Matrix mixing = kHeldDeparture * Matrix::Identity(fitted.rows(), fitted.rows());
  for (Index first = 0; first < fitted.rows(); first += kSiteColumns) {
    const Matrix own = fitted.middleRows<kSiteColumns>(first);
    const Matrix field = spectrum(outer(own, own)).vectors.col(0);
    mixing.block<kSiteColumns, kSiteColumns>(first, first) += kHeldScaling * outer(field, field);
  }
  return hold(dipoles, mixing);
}

Matrix Posterior::unexplained(const Dipoles& dipoles, const Matrix& samples) {
  const Matrix basis = hold_fields(dipoles).basis;
  const Matrix weighted = weigh(samples);
  return weighted - times(basis, inner(basis, weighted));
}

VectorF Posterior::scan_alternatives(const Dipoles& dipoles, const Matrix& columns,
                                     const VectorF& log_priors) {
  const Matrix data = weigh(columns);
  const auto strength = static_cast<float>(kFaintSize / typical_size_);
  std::vector<Lanes> gains(data.cols());
  VectorF scores =
      score_all(dipoles, hold_fields(dipoles), data, in_prior_axes(data),
                [&](const LanesSym& own, ConstPanel rest) {
                  const Marginal marginal(own, strength);
                  Lanes best = splat(kImpossible);
                  for (Index j = 0; j < std::ssize(gains); ++j) {
                    gains[j] = marginal.gain(rest[j]) + log_priors[j];
                    best = max(best, gains[j]);
                  }
                  Lanes total{};
                  for (const Lanes gain : gains) total += exp_negative(gain - best);
                  return best + log_positive(total) - marginal.cost() * kFaintCostShare;
                });
  for (const Dipole& dipole : dipoles) scores[dipole.source] = kImpossible;
  return scores;
}

double Posterior::misfit(const Dipoles& dipoles) {
  const Matrix residual = data_ - times(design(dipoles), coefficients(dipoles));
  return std::max(1.0, residual.topRows(std::min(kMisfitRows, residual.rows()))
                           .array()
                           .square()
                           .colwise()
                           .mean()
                           .maxCoeff());
}

}  // namespace qm

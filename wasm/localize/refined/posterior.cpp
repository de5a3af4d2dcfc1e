#include "localize/refined/posterior.h"

#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/refined/fields.h"
#include "localize/refined/marginal.h"

namespace qm {
namespace {

constexpr std::size_t kMostSites = 48;
constexpr Index kSiteColumns = 6;
constexpr Index kMisfitRows = 48;
// While a faint dipole is sought, the others may scale their fitted fields freely, and depart from
// them a little: both as multiples of their prior's spread.
constexpr double kHeldScaling = 2;
constexpr double kHeldDeparture = 0.1;
constexpr double kFaintSize = 4;  // scale of the prior on a faint source's field, over the noise
// The prior falls by this power of a field's size under the typical one. Without it, the less a
// source can be seen, the better it would account for having seen nothing.
constexpr double kDimPower = 4;

struct PriorAxes {
  std::vector<LanesMat> by_panel;
  double typical_size = 0;
  VectorF faint_log_priors;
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
  axes.faint_log_priors =
      (kDimPower * (sizes / axes.typical_size).array().min(1).max(1e-3).log()).cast<float>();
  return axes;
}

// A N Aᵀ
LanesSym congruent(const LanesMat& a, const LanesSym& n) {
  const Lanes3 x = n * a.x;
  const Lanes3 y = n * a.y;
  const Lanes3 z = n * a.z;
  return {dot(a.x, x), dot(a.x, y), dot(a.x, z), dot(a.y, y), dot(a.y, z), dot(a.z, z)};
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
      data_(weigh(compressed.columns)),
      grams_(model.gain.basis.panels()) {
  const auto& axes =
      model.cached<PriorAxes>({spread_}, [&] { return make_prior_axes(model, spread_); });
  to_prior_ = &axes.by_panel;
  faint_log_priors_ = &axes.faint_log_priors;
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

Posterior::Site& Posterior::site_of(const Dipole& dipole) {
  Site& site = sites_[dipole.source];
  if (site.columns.size() > 0) return site;
  site.columns.resize(weights_.size(), kSiteColumns);
  site.columns << times(weighted_block(*model_, weights_, dipole.source),
                        model_->sources.orientation_prior(dipole.source, spread_)),
      displacement_ * field_slopes(*model_, weights_, dipole.source, dipole.orientation);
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
        times(weighted_block(*model_, weights_, i), model_->sources.orientation_prior(i, spread_));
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

Isolated Posterior::isolate(const Dipoles& dipoles, Index d) {
  const Matrix others = hold_fields(without(dipoles, d)).basis;
  const Matrix column = times(data_, course_of(dipoles, d));
  return {.column = column - times(others, inner(others, column)),
          .others = others,
          .weights = weights_,
          .strength = dipoles[d].strength,
          .spread = spread_,
          .displacement = displacement_,
          .misfit = misfit(dipoles)};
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
  std::vector<Lanes> terms(data.cols());
  const auto score = [&](const LanesSym& own, ConstPanel rest) {
    const Marginal marginal(own, strength);
    Lanes best = splat(kImpossible);
    Lanes best_gain{};
    for (Index j = 0; j < std::ssize(terms); ++j) {
      const Lanes gain = marginal.gain(rest[j]);
      terms[j] = gain + log_priors[j];
      best_gain = terms[j] > best ? gain : best_gain;
      best = max(best, terms[j]);
    }
    Lanes total{};
    for (const Lanes term : terms) total += exp_negative(term - best);
    // The likeliest column's presence stands for all, which saves a logarithm for each.
    return best + log_positive(total) - marginal.cost() + marginal.presence(best_gain);
  };
  VectorF scores = score_all(dipoles, hold_fields(dipoles), data, in_prior_axes(data), score);
  scores += *faint_log_priors_;
  for (const Dipole& dipole : dipoles) scores[dipole.source] = kImpossible;
  return scores;
}

Vector Posterior::mix_alternatives(const Dipoles& dipoles, Index source, const Matrix& columns,
                                   const VectorF& log_priors) {
  const Matrix basis = hold_fields(dipoles).basis;
  const Matrix fields =
      times(weighted_block(*model_, weights_, source),
            kFaintSize / typical_size_ * model_->sources.orientation_prior(source, spread_));
  const Matrix own = fields - times(basis, inner(basis, fields));
  const Matrix fits = times(inverse_cholesky(inner(fields, own) + Matrix::Identity(3, 3)),
                            inner(own, weigh(columns)));
  const Vector scores = fits.colwise().squaredNorm().transpose() / 2 + log_priors.cast<double>();
  Index best = 0;
  const double most = scores.maxCoeff(&best);
  return (scores.array() - most).exp() * inner(fits, fits.col(best)).array();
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

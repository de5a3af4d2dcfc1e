#include "localize/refined/posterior.h"

#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/refined/fields.h"
#include "localize/refined/marginal.h"

namespace qm {
namespace {

constexpr std::size_t kMostSites = 48;
constexpr Index kErrorColumns = 5;  // the largest of the nine slopes of a block
constexpr Index kSiteColumns = 3 + kErrorColumns;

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

// L⁻¹, where L Lᵀ = I + BᵀB.
Matrix inverse_root(const Matrix& design) {
  return inverse_cholesky(inner(design, design) + Matrix::Identity(design.cols(), design.cols()));
}

}  // namespace

Posterior::Posterior(const Model& model, const Compressed& compressed,
                     const RefinedOptions& options)
    : model_(&model),
      noise_(&compressed.noise),
      // A template's folds are not the subject's, so its normals say little.
      spread_(model.misplacement > 0 ? 1 : options.tangential_spread),
      turning_(options.turning),
      displacement_(options.model_error ? options.displacement : 0),
      data_(noise_->whiten(compressed.columns)),
      grams_(model.gain.basis.panels()) {
  const auto& axes =
      model.cache.get<PriorAxes>({spread_}, [&] { return make_prior_axes(model, spread_); });
  to_prior_ = &axes.by_panel;
  first_strength_ = data_.norm() / (axes.typical_size * noise_->weights[0]);
  projections_ = in_prior_axes(noise_->whiten_transposed(data_));

  // AᵀA = D⁻¹ − E Eᵀ, where E has a column for each damped direction.
  const VectorF precisions = noise_->weights.cwiseAbs2().cast<float>();
  const Vector removed = (noise_->damping.array() * (2 - noise_->damping.array())).sqrt();
  const Blocks lost =
      in_prior_axes(noise_->weights.asDiagonal() * noise_->directions * removed.asDiagonal());
  for (Index p = 0; p < std::ssize(grams_); ++p) {
    grams_[p] = congruent(axes.by_panel[p], gram(model.gain.basis.panel(p), precisions));
    for (const Lanes3& row : lost.panel(p)) grams_[p].add_outer(row, splat(-1));
  }
}

Blocks Posterior::in_prior_axes(const Matrix& columns) const {
  Blocks products = project(model_->gain.basis, Factor(columns));
  for (Index p = 0; p < products.panels(); ++p) {
    for (Lanes3& row : products.panel(p)) row = (*to_prior_)[p] * row;
  }
  return products;
}

Posterior::Site& Posterior::site_of(Index source) {
  Site& site = sites_[source];
  if (site.columns.size() > 0) return site;
  const Mat3 prior = model_->sources.orientation_prior(source, spread_);
  Matrix slopes = noise_->whiten(block_slopes(*model_, data_.rows(), source));
  for (Index axis = 0; axis < 3; ++axis)
    slopes.middleCols<3>(3 * axis) = times(slopes.middleCols<3>(3 * axis), prior);
  site.columns.resize(data_.rows(), kSiteColumns);
  site.columns << noise_->whiten(times(leading_block(*model_, data_.rows(), source), prior)),
      displacement_ *
          times(slopes, spectrum(inner(slopes, slopes)).vectors.leftCols(kErrorColumns));
  return site;
}

Matrix Posterior::design(const Dipoles& dipoles) {
  if (sites_.size() > kMostSites + dipoles.size()) sites_.clear();
  Matrix columns(data_.rows(), kSiteColumns * std::ssize(dipoles));
  for (Index d = 0; d < std::ssize(dipoles); ++d) {
    auto own = columns.middleCols<kSiteColumns>(kSiteColumns * d);
    own = dipoles[d].strength * site_of(dipoles[d].source).columns;
    own.leftCols<3>() = times(own.leftCols<3>(), dipoles[d].hold);
  }
  return columns;
}

double Posterior::fit(Dipoles& dipoles) {
  // Strengths and orientations are those of the dipoles themselves, without Δ.
  const Index count = std::ssize(dipoles);
  Matrix fields(data_.rows(), 3 * count);
  for (Index d = 0; d < count; ++d) {
    dipoles[d].strength = first_strength_;
    fields.middleCols<3>(3 * d) = site_of(dipoles[d].source).columns.leftCols<3>();
  }
  const Matrix products = inner(fields, fields);
  const Matrix correlations = inner(fields, data_);
  Matrix solution;
  for (int pass = 0; pass < 3; ++pass) {
    Matrix normal = products;
    for (Index d = 0; d < count; ++d)
      normal.diagonal().segment<3>(3 * d).array() += std::pow(dipoles[d].strength, -2);
    solution = solve_symmetric(normal, correlations);
    for (Index d = 0; d < count; ++d) {
      const Matrix moments = times(model_->sources.orientation_prior(dipoles[d].source, spread_),
                                   solution.middleRows<3>(3 * d));
      dipoles[d].strength = std::clamp(moments.norm(), first_strength_ / 20, first_strength_ * 5);
      dipoles[d].orientation = spectrum3(outer(moments, moments)).vectors.col(0);
    }
  }
  for (Index d = 0; d < count; ++d) {
    const Matrix theta = solution.middleRows<3>(3 * d);
    dipoles[d].course =
        spectrum(inner(theta, times(products.block<3, 3>(3 * d, 3 * d), theta))).vectors.col(0);
    const Vec3 axis = times(theta, dipoles[d].course).stableNormalized();
    dipoles[d].hold = turning_ * Mat3::Identity() + (1 - turning_) * axis * axis.transpose();
  }
  const Matrix columns = design(dipoles);
  const Matrix root = inverse_root(columns);
  return times(root, inner(columns, data_)).squaredNorm() / 2 + root.diagonal().array().log().sum();
}

// The search, the count and the regions each ask for the scans of the set that was settled on.
VectorF Posterior::scan(const Dipoles& dipoles, Index moving) {
  Indices key{moving};
  for (const Dipole& dipole : dipoles) key.push_back(dipole.source);
  if (scans_.size() > kMostSites) scans_.clear();
  VectorF& known = scans_[key];
  if (known.size() == 0) known = scan_anew(dipoles, moving);
  return known;
}

// The held dipoles count as noise, whose precision is I − Q Qᵀ.
VectorF Posterior::scan_anew(const Dipoles& dipoles, Index moving) {
  const bool is_new = moving == std::ssize(dipoles);
  const Dipoles held = is_new ? dipoles : without(dipoles, moving);
  const Matrix columns = design(held);
  const Matrix root = inverse_root(columns);
  Matrix from_sites = root.transpose();
  std::vector<const Blocks*> overlaps;
  for (Index d = 0; d < std::ssize(held); ++d) {
    Site& site = site_of(held[d].source);
    if (site.overlaps.count() == 0)
      site.overlaps = in_prior_axes(noise_->whiten_transposed(site.columns * first_strength_));
    overlaps.push_back(&site.overlaps);
    auto own = from_sites.middleRows<kSiteColumns>(kSiteColumns * d);
    own *= held[d].strength / first_strength_;
    own.topRows<3>() = times(held[d].hold, own.topRows<3>());
  }
  const Factor to_q(from_sites);
  const Factor explained(times(root, inner(columns, data_)));
  const auto strength = static_cast<float>(is_new ? first_strength_ / 2 : dipoles[moving].strength);

  std::vector<Lanes3> stacked(to_q.rows());
  std::vector<Lanes3> shared(to_q.cols());
  std::vector<Lanes3> taken(data_.cols());
  VectorF scores(projections_.panels() * kLanes);
  for (Index p = 0; p < projections_.panels(); ++p) {
    auto next = stacked.begin();
    for (const Blocks* overlap : overlaps)
      next = std::copy_n(overlap->panel(p).begin(), kSiteColumns, next);
    project(stacked, to_q, shared);
    project(shared, explained, taken);
    LanesSym own = grams_[p];
    for (const Lanes3& row : shared) own.add_outer(row, splat(-1));
    const Marginal marginal(own, strength);
    Lanes total = -marginal.cost();
    for (Index j = 0; j < std::ssize(taken); ++j)
      total += marginal.gain(projections_.panel(p)[j] - taken[j]);
    store(&scores[p * kLanes], total);
  }
  for (const Dipole& dipole : held) scores[dipole.source] = kImpossible;
  return scores.head(model_->gain.sources());
}

}  // namespace qm

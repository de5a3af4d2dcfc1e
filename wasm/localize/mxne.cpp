// The mixed-norm estimate (Gramfort, Kowalski & Hämäläinen, 2012), as MNE-Python's `mixed_norm`: a
// group lasso on the depth-weighted gain, solved on an active set that grows until the duality gap
// over all sources closes.
#include "linalg/dense.h"
#include "linalg/order.h"
#include "linalg/residual_scan.h"
#include "localize/group_lasso.h"
#include "localize/methods.h"
#include "support/text.h"

namespace qm {
namespace {

constexpr Index kAddedPerRound = 10;
constexpr double kRelativeGap = 1e-4;
constexpr int kMostRounds = 200;

// Source i's weighted block is Aᵢ = Uᵢ Kᵢ, and its current is Wᵢ Xᵢ.
struct Weighting {
  std::vector<Mat3> to_current;      // Wᵢ
  std::vector<Mat3> cores;           // Kᵢ
  std::vector<LanesMat> transposed;  // Kᵢᵀ, by panel
};

Weighting make_weighting(const Model& model, const BaselineOptions& options) {
  const Gain& gain = model.gain;
  double strongest = 0;
  for (Index i = 0; i < gain.sources(); ++i)
    strongest = std::max(strongest, gain.strengths(i).norm());
  Weighting weighting{.transposed = std::vector<LanesMat>(gain.basis.panels())};
  for (Index i = 0; i < gain.sources(); ++i) {
    const double size = std::max(gain.strengths(i).norm() / strongest, 1e-12);
    const double spread = model.sources.on_surface[i] ? std::sqrt(options.loose) : 1;
    weighting.to_current.emplace_back(model.sources.orientation_prior(i, spread) *
                                      std::pow(size, -options.depth_exponent) / strongest);
    weighting.cores.emplace_back(gain.core(i) * weighting.to_current.back());
    weighting.transposed[i / kLanes].set_lane(i % kLanes, weighting.cores.back().transpose());
  }
  return weighting;
}

// The sources with a current, ascending, and their rows of X.
struct ActiveSet {
  Indices sources;
  Matrix x;

  // With the sources `wanted`, of which the new ones start at zero.
  ActiveSet restricted_to(Indices wanted) const {
    std::sort(wanted.begin(), wanted.end());
    wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
    ActiveSet next{wanted, Matrix::Zero(3 * std::ssize(wanted), x.cols())};
    for (Index j = 0; j < std::ssize(sources); ++j) {
      const Index place = std::find(wanted.begin(), wanted.end(), sources[j]) - wanted.begin();
      if (place < std::ssize(wanted)) next.x.middleRows<3>(3 * place) = x.middleRows<3>(3 * j);
    }
    return next;
  }

  ActiveSet pruned() const {
    Indices alive;
    for (Index j = 0; j < std::ssize(sources); ++j) {
      if (!x.middleRows<3>(3 * j).isZero(0)) alive.push_back(sources[j]);
    }
    return restricted_to(alive);
  }
};

class MixedNorm {
 public:
  // `data` has orthogonal columns, and spans what `window` does.
  MixedNorm(const Gain& gain, const Weighting& weighting, Matrix data, ScannedData& window)
      : gain_(&gain),
        weighting_(&weighting),
        data_(std::move(data)),
        scan_(&window.scan),
        to_window_(data_.colwise().squaredNorm().cwiseInverse().asDiagonal() *
                   inner(data_, window.y)) {}

  ActiveSet solve(double alpha_share, const Progress& progress) {
    ActiveSet active{{}, Matrix(0, data_.cols())};
    VectorF correlations = correlate(active);
    alpha_ = alpha_share * correlations.maxCoeff();
    const double tolerance = kRelativeGap * data_.squaredNorm();
    double best_dual = -std::numeric_limits<double>::infinity();
    for (int round = 0; round < kMostRounds; ++round) {
      progress.report("Solving MxNE", round, round + 2);
      Indices wanted = top(correlations, kAddedPerRound);
      wanted.insert(wanted.end(), active.sources.begin(), active.sources.end());
      active = active.restricted_to(wanted);
      active.x = lasso_on(active).solve(active.x, tolerance);
      active = active.pruned();

      correlations = correlate(active);
      const GroupLasso lasso = lasso_on(active);
      best_dual = std::max(best_dual, lasso.dual(active.x, correlations.maxCoeff()));
      if (lasso.primal(active.x) - best_dual < tolerance) break;
    }
    active.x = lasso_on(active).debias(active.x);
    return active;
  }

 private:
  Matrix fields_of(const Indices& sources) const {
    Matrix fields(gain_->rank(), 3 * std::ssize(sources));
    for (Index j = 0; j < std::ssize(sources); ++j) {
      fields.middleCols<3>(3 * j) =
          gain_->basis.block(sources[j]).lazyProduct(weighting_->cores[sources[j]]);
    }
    return fields;
  }

  GroupLasso lasso_on(const ActiveSet& active) const {
    const Matrix fields = fields_of(active.sources);
    return {inner(fields, fields), inner(fields, data_), data_.squaredNorm(), alpha_};
  }

  // ‖AᵢᵀR‖ for the sources where it is largest, which the 16-bit product picks; else zero.
  VectorF correlate(const ActiveSet& active) {
    Matrix coefficients(active.x.rows(), active.x.cols());
    for (Index j = 0; j < std::ssize(active.sources); ++j) {
      coefficients.middleRows<3>(3 * j) =
          weighting_->cores[active.sources[j]].lazyProduct(active.x.middleRows<3>(3 * j));
    }
    VectorF norms(gain_->basis.panels() * kLanes);
    scan_->for_each_panel(active.sources, times(coefficients, to_window_),
                          [&](Index p, ConstPanel residual) {
                            Lanes total{};
                            for (const Lanes3& sample : residual) {
                              const Lanes3 weighted = weighting_->transposed[p] * sample;
                              total += dot(weighted, weighted);
                            }
                            store(&norms[p * kLanes], sqrt(total));
                          });
    norms.conservativeResize(gain_->sources());
    const Indices largest = top(norms, 2 * kAddedPerRound + std::ssize(active.sources));
    const Matrix exact =
        inner_float(fields_of(largest), data_ - times(fields_of(active.sources), active.x));
    norms.setZero();
    for (Index j = 0; j < std::ssize(largest); ++j)
      norms[largest[j]] = static_cast<float>(exact.middleRows<3>(3 * j).norm());
    return norms;
  }

  const Gain* gain_;
  const Weighting* weighting_;
  Matrix data_;
  ResidualScan* scan_;
  Matrix to_window_;  // from the columns of the data to those of the scan
  double alpha_ = 0;
};

}  // namespace

Selection select_by_mxne(const Problem& problem, const Settings& settings,
                         const Progress& progress) {
  const Model& model = *problem.model;
  const BaselineOptions& options = settings.baselines;
  const auto& weighting = model.cache.get<Weighting>(
      {options.depth_exponent, options.loose}, [&] { return make_weighting(model, options); });

  // Time PCA: the problem sees the samples only through their principal components.
  const auto [u, values, v] = thin_svd(problem.windowed());
  const ActiveSet active = MixedNorm(model.gain, weighting, u * (values / values[0]).asDiagonal(),
                                     scanned_window(problem, Groups::kFree))
                               .solve(options.mxne_alpha / 100, progress);

  VectorF map = VectorF::Zero(model.gain.sources());
  for (Index j = 0; j < std::ssize(active.sources); ++j) {
    const Matrix current =
        times(weighting.to_current[active.sources[j]], outer(active.x.middleRows<3>(3 * j), v));
    map[active.sources[j]] = static_cast<float>(values[0] * current.colwise().norm().maxCoeff());
  }
  Selection selection =
      select_peaks(std::move(map), model.sources.positions, settings.count(), options.peaks);
  if (!selection.diagnostics.empty()) {
    selection.diagnostics.back().message +=
        text(" MxNE's penalty of ", options.mxne_alpha,
             "% silences weaker sources; lower it to see them.");
  }
  return selection;
}

}  // namespace qm

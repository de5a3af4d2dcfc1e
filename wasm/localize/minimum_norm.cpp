// MNE (Hämäläinen & Ilmoniemi, 1994) and dSPM (Dale et al., 2000), with MNE-Python's priors:
//
//   J = R Gᵀ (G R Gᵀ + λ² I)⁻¹ Y,   tr(G R Gᵀ) = rank.
//
// dSPM divides each source by the standard deviation that noise alone would give it.
#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/methods.h"

namespace qm {
namespace {

struct InverseOperator {
  Matrix sensor_inverse;             // (G R Gᵀ + λ² I)⁻¹
  std::vector<LanesMat> to_current;  // Rᵢ Vᵢ diag(sᵢ), by panel
};

struct PeakCurrents {
  VectorF values;
};

struct NoiseDeviations {
  VectorF values;
};

// (1 / power)^exponent, with the deepest sources held to about a hundred times the shallowest.
Vector depth_prior(const Vector& power, double exponent) {
  constexpr double kLimit = 100;
  const Vector weights = power.cwiseMax(1e-30 * power.maxCoeff()).cwiseInverse();
  const double ceiling = (weights.array() > kLimit * weights.minCoeff())
                             .select(weights, weights.maxCoeff())
                             .minCoeff();
  return (weights / ceiling).cwiseMin(1).array().pow(exponent);
}

InverseOperator make_operator(const Model& model, const BaselineOptions& options,
                              const Progress& progress) {
  constexpr Index kChunk = 256;
  const Gain& gain = model.gain;
  const Vector depth = depth_prior(model.sensor_power, options.depth_exponent);
  const auto prior_root = [&](Index i) -> Mat3 {
    return std::sqrt(depth[i]) * model.sources.orientation_prior(
                                     i, model.sources.on_surface[i] ? std::sqrt(options.loose) : 1);
  };

  Matrix covariance = Matrix::Zero(gain.rank(), gain.rank());
  for (Index first = 0; first < gain.sources(); first += kChunk) {
    progress.report("Making the inverse operator", static_cast<double>(first),
                    static_cast<double>(gain.sources()));
    Matrix fields(3 * std::min(kChunk, gain.sources() - first), gain.rank());
    for (Index row = 0; row < fields.rows(); row += 3) {
      const Index i = first + row / 3;
      const Mat3 core = gain.core(i) * prior_root(i);
      fields.middleRows<3>(row) = gain.basis.block(i).lazyProduct(core).transpose();
    }
    covariance += inner_float(fields, fields);
  }
  const double scale = static_cast<double>(gain.rank()) / covariance.trace();
  covariance *= scale;
  covariance.diagonal().array() += 1 / (options.snr * options.snr);

  InverseOperator made{inverse(covariance), std::vector<LanesMat>(gain.basis.panels())};
  for (Index i = 0; i < gain.sources(); ++i) {
    made.to_current[i / kLanes].set_lane(
        i % kLanes, scale * prior_root(i) * prior_root(i) * gain.core(i).transpose());
  }
  return made;
}

// For each source, `combine` folded over the squared currents that the columns of `filtered` give.
template <class Combine>
VectorF fold_currents(const Gain& gain, const InverseOperator& inverse, const Matrix& filtered,
                      Combine combine) {
  // Brought to about 1, since squared ampere-metres come near the end of a float's range.
  const double size =
      filtered.cwiseAbs().maxCoeff() / gain.strengths(gain.sources() / 2).cwiseMax(1).maxCoeff();
  const Factor columns(Matrix(filtered / size));
  std::vector<Lanes3> projections(columns.cols());
  VectorF folded(gain.basis.panels() * kLanes);
  for (Index p = 0; p < gain.basis.panels(); ++p) {
    project(gain.basis.panel(p), columns, projections);
    Lanes total{};
    for (const Lanes3& sample : projections) {
      const Lanes3 current = inverse.to_current[p] * sample;
      total = combine(total, dot(current, current));
    }
    store(&folded[p * kLanes], sqrt(total));
  }
  return folded.head(gain.sources()) * static_cast<float>(size);
}

Selection select_by_minimum_norm(const Problem& problem, const Settings& settings,
                                 const Progress& progress, bool normalize) {
  const Model& model = *problem.model;
  const BaselineOptions& options = settings.baselines;
  const std::vector<double> key{options.depth_exponent, options.loose, options.snr};
  const auto& inverse = model.cache.get<InverseOperator>(
      key, [&] { return make_operator(model, options, progress); });

  const auto peak_currents = [&] {
    return PeakCurrents{fold_currents(model.gain, inverse,
                                      times(inverse.sensor_inverse, problem.windowed()),
                                      [](Lanes a, Lanes b) { return max(a, b); })};
  };
  VectorF map = problem.cache.get<PeakCurrents>(key, peak_currents).values;
  if (normalize) {
    const auto& noise = model.cache.get<NoiseDeviations>(key, [&] {
      return NoiseDeviations{
          fold_currents(model.gain, inverse, inverse.sensor_inverse, std::plus())};
    });
    map = map.cwiseQuotient(noise.values.cwiseMax(1e-37F)) *
          std::sqrt(static_cast<float>(problem.response.averages));
  }
  return select_peaks(std::move(map), model.sources.positions, settings.count(), options.peaks);
}

}  // namespace

Selection select_by_mne(const Problem& problem, const Settings& settings,
                        const Progress& progress) {
  return select_by_minimum_norm(problem, settings, progress, false);
}

Selection select_by_dspm(const Problem& problem, const Settings& settings,
                         const Progress& progress) {
  return select_by_minimum_norm(problem, settings, progress, true);
}

}  // namespace qm

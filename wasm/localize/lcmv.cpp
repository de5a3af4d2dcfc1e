// The LCMV beamformer (Van Veen et al., 1997), with the orientation of most power and unit noise
// gain: w = C⁻¹g / ‖C⁻¹g‖, where C is the window's whitened covariance plus δI.
//
// With the window's SVD Y = E diag(σ) Vᵀ, δC⁻¹ = I − E diag(1 − r) Eᵀ for r = δ / (σ² + δ). So UᵢᵀE
// is all that is needed, and fewer samples than channels leave no direction to be chosen by
// rounding.
#include "linalg/dense.h"
#include "localize/methods.h"
#include "support/text.h"

namespace qm {
namespace {

struct BeamformerMap {
  VectorF values;
};

BeamformerMap beamform(const Problem& problem, double regularization, const Progress& progress) {
  const Gain& gain = problem.model->gain;
  const auto [patterns, values, courses] = thin_svd(problem.windowed());
  const Vector squares = (values / values[0]).cwiseAbs2();
  const double loading = regularization * squares.sum() / static_cast<double>(gain.rank());
  const Vector passed = loading / (squares.array() + loading);
  const VectorF once = (1 - passed.array()).cast<float>();
  const VectorF twice = (1 - passed.array().square()).cast<float>();
  const Factor basis(patterns);
  const Factor to_time(
      Matrix(passed.cwiseProduct(values / values[0]).asDiagonal() * courses.transpose()));

  std::vector<Lanes3> projections(basis.cols());
  std::vector<Lanes3> outputs(to_time.cols());
  VectorF map(gain.basis.panels() * kLanes);
  for (Index p = 0; p < gain.basis.panels(); ++p) {
    if (p % 512 == 0)
      progress.report("Beamforming", static_cast<double>(p),
                      static_cast<double>(gain.basis.panels()));
    project(gain.basis.panel(p), basis, projections);
    const LanesSym stopped = gram(projections, once);
    const LanesSym stopped_twice = gram(projections, twice);
    Lanes3 orientation{};
    for (Index lane = 0; lane < gain.basis.lanes_in(p); ++lane) {
      const Mat3 present = gain.strengths(p * kLanes + lane).cwiseSign().asDiagonal();
      orientation.set_lane(lane, best_direction(present - stopped.lane(lane),
                                                present - stopped_twice.lane(lane), 1e-7)
                                     .direction);
    }
    project(projections, to_time, outputs);
    Lanes peak{};
    for (const Lanes3& sample : outputs)
      peak = max(peak, dot(orientation, sample) * dot(orientation, sample));
    store(&map[p * kLanes], sqrt(peak));
  }

  return {map.head(gain.sources()) * static_cast<float>(values[0])};
}

}  // namespace

Selection select_by_lcmv(const Problem& problem, const Settings& settings,
                         const Progress& progress) {
  constexpr Index kSamplesPerChannel = 5;
  const double regularization = settings.baselines.lcmv_regularization;
  const auto& map = problem.cache.get<BeamformerMap>(
      {regularization}, [&] { return beamform(problem, regularization, progress); });
  Selection selection = select_peaks(map.values, problem.model->sources.positions, settings.count(),
                                     settings.baselines.peaks);
  if (problem.window.size() < kSamplesPerChannel * std::ssize(problem.model->channels)) {
    selection.diagnostics += warning(
        "few-samples", "LCMV has ", problem.window.size(), " samples for ",
        problem.model->channels.size(),
        " channels, and wants five for each. Widen the window, or raise its regularization.");
  }
  return selection;
}

}  // namespace qm

#include "qubo/scores.h"

#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

struct PanelScores {
  Lanes window;
  Lanes at_peak;
};

PanelScores score_panel(ConstPanel projections, Index peak, const Lanes3& d) {
  return {sqrt(energy_reduction(d, row_energies(projections))),
          sqrt(energy_reduction(d, projections[peak] * projections[peak]))};
}

// The most by which rounding moves a score. Each of Uᵢ's three columns meets R with its own error,
// the errors of Y's columns, and those of the seeds' columns weighted by C.
float margin(const Sketch& sketch, double longest_sample, const Matrix& residual,
             const Matrix& coefficients) {
  const auto root = [](Index count) { return std::sqrt(static_cast<double>(count)); };
  return static_cast<float>(root(3) * sketch.rounding() *
                            (residual.norm() + root(residual.cols()) * longest_sample +
                             root(coefficients.rows()) * coefficients.norm()));
}

}  // namespace

Scores::Scores(const Gain& gain, const Matrix& data, Index peak, const Indices& seeds,
               ResidualScan& scan, const RidgeOptions& ridge)
    : gain_(&gain), data_(&data), peak_(peak), seeds_(seeds), ridge_(ridge) {
  const JointFit fit = fit_jointly(gain, seeds, data, ridge);
  coefficients_ = fit.coefficients;
  const Matrix residual = data - times(fit.basis, fit.coefficients);
  VectorF window(gain.basis.panels() * kLanes);
  VectorF at_peak(window.size());
  scan.for_each_panel(seeds, fit.coefficients, [&](Index p, ConstPanel projections) {
    const PanelScores scores = score_panel(projections, peak, shrinkage(gain, p, ridge));
    store(&window[p * kLanes], scores.window);
    store(&at_peak[p * kLanes], scores.at_peak);
  });
  const Index count = gain.sources();
  const double longest = data.colwise().norm().maxCoeff();
  window_ = {window.head(count),
             VectorF::Constant(count, margin(gain.sketch, longest, residual, fit.coefficients))};
  at_peak_ = {at_peak.head(count),
              VectorF::Constant(count, margin(gain.sketch, longest, residual.col(peak),
                                              fit.coefficients.col(peak)))};
}

VectorF Scores::all(double peak_weight) const {
  return window_.values + static_cast<float>(peak_weight) * at_peak_.values;
}

bool Scores::are_close(Index a, Index b) const {
  return std::abs(window_.values[a] - window_.values[b]) <= window_.margins[a] + window_.margins[b];
}

void Scores::settle(const Indices& sources) {
  Indices open = sources;
  std::erase_if(open, [this](Index i) { return is_settled(i); });
  const Index count = std::ssize(open);
  if (count == 0) return;
  // The seeds ride along, so that the arithmetic is that of a scan of all sources, to the bit.
  Indices seed_places;
  for (const Index seed : seeds_) {
    seed_places.push_back(std::ssize(open));
    open.push_back(seed);
  }
  const Gain part = gain_->subset(open);
  ResidualScan(part, *data_)
      .for_each_panel(seed_places, coefficients_, [&](Index p, ConstPanel projections) {
        const PanelScores scores = score_panel(projections, peak_, shrinkage(part, p, ridge_));
        for (Index lane = 0; lane < std::min(kLanes, count - p * kLanes); ++lane) {
          const Index source = open[p * kLanes + lane];
          window_.values[source] = scores.window[lane];
          at_peak_.values[source] = scores.at_peak[lane];
          window_.margins[source] = at_peak_.margins[source] = 0;
        }
      });
}

Indices Scores::best(Index count, double peak_weight) {
  const VectorF margins = window_.margins + static_cast<float>(peak_weight) * at_peak_.margins;
  const VectorF estimates = all(peak_weight);
  const Indices likely = top(estimates, count);
  if (likely.empty()) return {};
  // Those sources are all sure to reach the bar, so any that cannot reach it is out.
  const float bar = (estimates(likely) - margins(likely)).minCoeff();
  Indices contenders;
  for (Index i = 0; i < estimates.size(); ++i) {
    if (estimates[i] + margins[i] >= bar) contenders.push_back(i);
  }
  settle(contenders);
  Indices listed = top(all(peak_weight)(contenders), count);
  for (Index& place : listed) place = contenders[place];
  return listed;
}

}  // namespace qm

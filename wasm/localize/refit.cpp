#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/fit_checks.h"
#include "localize/methods.h"

namespace qm {
namespace {

// The direction of most energy in the window, signed so that the peak is positive.
Source summarize_moments(Index index, const Matrix& moments, const Window& window) {
  const Matrix inside = window.of(moments).stableNormalized();
  Source source{index, spectrum3(outer(inside, inside)).vectors.col(0)};
  source.moment = inner(moments, source.orientation);
  source.moments = moments;
  Index peak = 0;
  source.peak = source.moment.segment(window.first, window.size()).cwiseAbs().maxCoeff(&peak);
  source.peak_sample = window.first + peak;
  if (source.moment[source.peak_sample] < 0) {
    source.orientation *= -1;
    source.moment *= -1;
  }
  return source;
}

}  // namespace

Estimate refit(const Problem& problem, const Settings& settings, Selection selection) {
  const Window& window = problem.window;
  Gain gain = grouped_gain(*problem.model, settings.groups).subset(selection.sources);
  if (gain.columns == 3 && selection.orientations.cols() > 0)
    gain = gain.along(selection.orientations);
  JointFit fit =
      fit_jointly(gain, first_indices(gain.sources()), problem.response.data, settings.qubo.ridge);
  Estimate estimate{window};
  for (Index s = 0; s < std::ssize(selection.sources); ++s) {
    Source& source = estimate.sources.emplace_back(
        summarize_moments(selection.sources[s], fit.moments.middleRows<3>(3 * s), window));
    if (!selection.regions.empty()) source.region = selection.regions[s];
    if (!selection.evidence.empty()) source.evidence = selection.evidence[s];
  }
  if (!selection.is_ranked) {
    std::stable_sort(estimate.sources.begin(), estimate.sources.end(),
                     [](const Source& a, const Source& b) { return a.peak > b.peak; });
  }

  const Matrix data = problem.windowed();
  estimate.goodness_of_fit =
      1 - (data - times(fit.basis, window.of(fit.coefficients))).squaredNorm() / data.squaredNorm();
  estimate.fit_basis = std::move(fit.basis);
  estimate.fit_coefficients = std::move(fit.coefficients);
  selection.diagnostics.insert(selection.diagnostics.begin(), problem.diagnostics.begin(),
                               problem.diagnostics.end());
  selection.diagnostics += judge_fit(problem, estimate);
  estimate.selection = std::move(selection);
  return estimate;
}

}  // namespace qm

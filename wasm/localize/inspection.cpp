#include "localize/inspection.h"

#include "linalg/dense.h"

namespace qm {

Explanation explain(const Problem& problem, const Settings& settings, const Selection& selection) {
  for (const Index source : selection.sources) problem.model->sources.check(source);
  const Estimate estimate = refit(problem, settings, selection);
  const Matrix residual =
      problem.response.data - times(estimate.fit_basis, estimate.fit_coefficients);
  const double scale = std::sqrt(static_cast<double>(problem.response.averages));
  Explanation explanation{problem.response.data * scale, residual * scale};
  explanation.whitened_power = explanation.whitened.array().square().colwise().mean();
  explanation.residual_power = explanation.residual.array().square().colwise().mean();
  explanation.residual_field =
      inner(problem.model->whitener.to_sensors, residual.col(problem.window.peak));
  explanation.goodness_of_fit = estimate.goodness_of_fit;
  return explanation;
}

Matrix modelled_field(const Problem& problem, const Settings& settings,
                      const Selection& selection) {
  for (const Index source : selection.sources) problem.model->sources.check(source);
  const Estimate estimate = refit(problem, settings, selection);
  return times(problem.model->whitener.unwhiten(estimate.fit_basis), estimate.fit_coefficients);
}

SourceView view_source(const Model& model, Index source, const Vec3& orientation) {
  model.sources.check(source);
  const Gain& gain = model.gain;
  const Vector white = times(gain.block(source), orientation.normalized());
  const Blocks overlaps = project(gain.basis, Factor(Matrix(white.normalized())));
  SourceView view{.field = inner(model.whitener.to_sensors, white),
                  .axes = gain.axes[source],
                  .similarity = VectorF(gain.sources()),
                  .sensitivity = VectorF(gain.sources())};
  double largest = 0;
  for (Index i = 0; i < gain.sources(); ++i) {
    view.similarity[i] = static_cast<float>(overlaps.row(i, 0).norm());
    view.sensitivity[i] = static_cast<float>((gain.core(i) * model.sources.normals.col(i)).norm());
    largest = std::max(largest, gain.strengths(i)[0]);
  }
  view.sensitivity /= static_cast<float>(largest);
  view.visibility = white.norm() / largest;
  view.axis_visibility = gain.strengths(source) / largest;
  return view;
}

}  // namespace qm

#include "bindings/workspace.h"

#include <emscripten/emscripten.h>

#include "bindings/inputs.h"
#include "bindings/options.h"
#include "bindings/outputs.h"
#include "bindings/teaching.h"
#include "io/fif/writer.h"
#include "linalg/order.h"
#include "localize/inspection.h"
#include "simulate/signals.h"

namespace qm::js {

val Workspace::timed_estimate(const Problem& problem, double started,
                              const std::function<Estimate()>& work) const {
  const double whitened = emscripten_get_now();
  const Estimate estimate = work();
  const double finished = emscripten_get_now();
  val result = to_js(estimate, problem);
  for (std::size_t s = 0; s < estimate.sources.size(); ++s) {
    const Source& source = estimate.sources[s];
    anatomy_->name(result["sources"][s], study_.model.sources.positions.col(source.index),
                   source.region ? std::optional(source.region->radius) : std::nullopt);
  }
  result.set("elapsedMs", finished - started);
  result.set("whiteningMs", whitened - started);
  return result;
}

val Workspace::describe_study(const val& averaging) {
  shelf = {};  // the files are not needed again
  anatomy_ = std::make_unique<Anatomy>(study_, template_head_);
  val made = to_js(study_);
  made.set("averaging", averaging);
  made.set("registration", anatomy_->registration());
  return made;
}

val Workspace::prepare(const val& arguments) {
  template_head_ = to_template_head(arguments["template"]);
  val averaging = val::null();
  std::optional<Averaged> responses;
  if (!is_absent(arguments["recording"])) responses = shelf.responses(arguments, averaging);
  StudyInputs inputs{
      responses ? &responses->recording : nullptr, shelf.file<Forward>(arguments["forward"]),
      shelf.file<Covariance>(arguments["covariance"]), &template_head_, to_memo(arguments["memo"])};
  StudyOptions options = to_study_options(arguments["options"]);
  if (inputs.covariance == nullptr && responses && responses->covariance) {
    inputs.covariance = &*responses->covariance;
    // That covariance is of baselines about their means, which stored epochs may still have.
    options.subtract_baseline = options.subtract_baseline || shelf.holds_stored_epochs();
  }
  study_ = make_study(inputs, options, to_progress(arguments["onProgress"]),
                      arguments["keepGain"].isTrue() ? &raw_gain_ : nullptr);
  if (responses)
    study_.diagnostics.insert(study_.diagnostics.begin(), responses->diagnostics.begin(),
                              responses->diagnostics.end());
  if (auto* boundaries = shelf.file<Boundaries>(arguments["bem"]))
    other_conductor_ = std::move(*boundaries);
  return describe_study(averaging);
}

val Workspace::prepare_background(const val& arguments) {
  template_head_ = to_template_head(arguments["template"]);
  const Progress progress = to_progress(arguments["onProgress"]);
  const Background background = shelf.background(arguments);
  study_ = make_study({&background.recording, shelf.file<Forward>(arguments["forward"]),
                       background.covariance ? &*background.covariance
                                             : shelf.file<Covariance>(arguments["covariance"]),
                       &template_head_, to_memo(arguments["memo"])},
                      to_study_options(arguments["options"]), progress,
                      arguments["keepGain"].isTrue() ? &raw_gain_ : nullptr);
  study_.conditions.clear();  // single epochs, which served the checks
  study_.diagnostics.insert(study_.diagnostics.begin(), background.diagnostics.begin(),
                            background.diagnostics.end());
  study_.diagnostics += check_model_error(study_);
  if (auto* boundaries = shelf.file<Boundaries>(arguments["bem"]))
    other_conductor_ = std::move(*boundaries);
  recorded_.emplace(study_, true_head(), background, progress);
  return describe_study(val::null());
}

val Workspace::geometry(const val& /*arguments*/) {
  val made = geometry_of(study_);
  const bool has_mesh = study_.model.sources.parts.front().mesh.triangles.size() > 0;
  made.set("onTemplate", has_mesh ? val::null() : anatomy_->neighbours(study_.model.sources));
  return made;
}

val Workspace::condition(const val& arguments) {
  return to_js(study_.conditions.at(arguments["index"].as<std::size_t>()));
}

val Workspace::matrices(const val& /*arguments*/) {
  return object({{"covariance", doubles(study_.covariance.matrix)},
                 {"whitener", doubles(study_.model.whitener.to_white)},
                 {"gain", raw_gain_.count() == 0
                              ? val::null()
                              : floats(raw_gain_.columns(first_indices(raw_gain_.count())), 1)}});
}

TrueHead Workspace::true_head() const {
  return {study_, template_head_.coil_shapes, other_conductor_ ? &*other_conductor_ : nullptr};
}

Simulator& Workspace::simulator() {
  if (simulator_) return *simulator_;
  return simulator_.emplace(study_, true_head());
}

val Workspace::simulate(const val& arguments) {
  if (recorded_) return to_js(recorded_->simulate(to_recorded_options(arguments["options"])));
  return to_js(simulator().simulate(to_trial_options(arguments["options"])));
}

val Workspace::write_trial(const val& arguments) {
  const Trial trial = simulator().simulate(to_trial_options(arguments["options"]));
  // The sensors and the head, without what was done to the recording that they come from.
  const MeasurementInfo info{.channels = study_.model.channels,
                             .device_to_head = study_.info.device_to_head,
                             .fiducials = study_.info.fiducials,
                             .head_shape = study_.info.head_shape};
  Covariance covariance{study_.covariance.channels, study_.covariance.matrix};
  if (trial.noise_scale > 0)
    covariance.matrix *= trial.noise_scale * trial.noise_scale * coloured_noise_variance();
  return object({{"evoked", bytes_to_js(io::fif::write_evoked(info, {trial.response}))},
                 {"covariance", bytes_to_js(io::fif::write_covariance(covariance))}});
}

Problem Workspace::problem_of(const val& arguments, const Settings& settings) const {
  const val response = arguments["response"];
  if (response.isNumber())
    return pose(study_.model, study_.conditions.at(response.as<std::size_t>()), settings);
  return pose(study_.model, to_response(response, std::ssize(study_.model.channels)), settings);
}

val Workspace::localize(const val& arguments) {
  const Settings settings = to_settings(arguments["settings"]);
  const double started = emscripten_get_now();
  const WindowOptions& window = settings.window;
  constexpr double kUnset = 1e300;
  const Cache own;
  const Problem& problem =
      (shared_ ? *shared_ : own)
          .get<Problem>({window.from.value_or(kUnset), window.to.value_or(kUnset), window.length,
                         static_cast<double>(window.remove_artefacts),
                         static_cast<double>(find_method(settings.method).whole_response)},
                        [&] { return problem_of(arguments, settings); });
  return timed_estimate(problem, started, [&] {
    return qm::localize(problem, settings, to_progress(arguments["onProgress"]));
  });
}

val Workspace::share_work(const val& arguments) {
  shared_.reset();
  if (arguments["keeps"].isTrue()) shared_.emplace();
  return val::undefined();
}

val Workspace::build_qubo(const val& arguments) {
  const Settings settings = to_settings(arguments["settings"]);
  return to_js(formulate(problem_of(arguments, settings), settings, {}));
}

val Workspace::anneal(const val& arguments) {
  Settings settings = to_settings(arguments["settings"]);
  settings.qubo.solving.record = arguments["record"].isTrue();
  const Formulation formulation = formulate(problem_of(arguments, settings), settings, {});
  const double started = emscripten_get_now();
  const Solution solution = minimize(formulation.qubo, settings.qubo, settings.seed,
                                     to_progress(arguments["onProgress"]));
  const double elapsed = emscripten_get_now() - started;
  val result = to_js(solution);
  result.set("elapsedMs", elapsed);
  return result;
}

val Workspace::adopt_samples(const val& arguments) {
  const Settings settings = to_settings(arguments["settings"]);
  const double started = emscripten_get_now();
  const Problem problem = problem_of(arguments, settings);
  return timed_estimate(problem, started, [&] {
    return refit(problem, settings,
                 select_among(problem, settings, to_list(arguments["samples"], to_indices)));
  });
}

val Workspace::explain(const val& arguments) {
  const Settings settings = to_settings(arguments["settings"]);
  const Explanation explanation =
      qm::explain(problem_of(arguments, settings), settings,
                  {to_indices(arguments["sources"]), to_matrix(arguments["orientations"], 3)});
  return object({{"whitened", floats(explanation.whitened.transpose(), 1)},
                 {"residual", floats(explanation.residual.transpose(), 1)},
                 {"residualField", doubles(explanation.residual_field)},
                 {"whitenedPower", floats(explanation.whitened_power, 1)},
                 {"residualPower", floats(explanation.residual_power, 1)},
                 {"goodnessOfFit", val(explanation.goodness_of_fit)}});
}

val Workspace::fields(const val& arguments) {
  Settings settings = to_settings(arguments["settings"]);
  const Matrix modelled =
      modelled_field(problem_of(arguments, settings), settings,
                     {to_indices(arguments["sources"]), to_matrix(arguments["orientations"], 3)});
  settings.window.remove_artefacts = false;
  const Matrix measured =
      study_.model.whitener.unwhiten(problem_of(arguments, settings).response.data);
  return object({{"measured", floats(measured.transpose(), 1)},
                 {"modelled", floats(modelled.transpose(), 1)}});
}

val Workspace::inspect_source(const val& arguments) {
  const SourceView view = view_source(study_.model, arguments["index"].as<Index>(),
                                      to_matrix(arguments["orientation"], 3));
  return object(
      {{"field", doubles(view.field * kNanoAmpereMetre)},
       {"visibility", val(view.visibility)},
       {"axes", array(view.axes.colwise(), [](const Vec3& axis) { return numbers(axis); })},
       {"axisVisibility", numbers(view.axis_visibility)},
       {"similarity", floats(MatrixF(view.similarity))},
       {"sensitivity", floats(MatrixF(view.sensitivity))}});
}

val Workspace::potentials(const val& arguments) { return potentials_of(template_head_, arguments); }

val Workspace::time_product(const val& arguments) {
  const auto& gain = study_.model.gain;
  const Matrix columns = Matrix::Ones(gain.rank(), arguments["columns"].as<Index>());
  const Factor factor(columns);
  const bool sketched = arguments["sketched"].isTrue();
  const double started = emscripten_get_now();
  const Blocks product = sketched ? gain.sketch.project(columns) : project(gain.basis, factor);
  return val(emscripten_get_now() - started);
}

}  // namespace qm::js

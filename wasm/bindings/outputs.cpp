#include "bindings/outputs.h"

#include <array>

#include "bindings/options.h"

namespace qm::js {
namespace {

template <class Enum, class... Labels>
val label(Enum value, Labels... labels) {
  return val(std::array{static_cast<const char*>(labels)...}[static_cast<std::size_t>(value)]);
}

val rows_of_transform(const Transform& transform) {
  return numbers(transform.affine().transpose().reshaped());
}

val diagnostic_to_js(const Diagnostic& diagnostic) {
  return object({{"code", val(std::string(diagnostic.code))},
                 {"severity", label(diagnostic.severity, "note", "warning", "doubt")},
                 {"message", val(diagnostic.message)},
                 {"channels", array(diagnostic.channels)},
                 {"timesS", or_null(diagnostic.times, [](const auto& times) {
                    return array(std::array{times.first, times.second});
                  })}});
}

val source_to_js(const Source& source, const Problem& problem) {
  const SourceSpace& space = problem.model->sources;
  return object(
      {{"index", val(source.index)},
       {"positionMm", numbers(space.positions.col(source.index), kMillimetre)},
       {"orientation", numbers(source.orientation)},
       {"peakNam", val(source.peak / kNanoAmpereMetre)},
       {"momentNam", floats(source.moment, kNanoAmpereMetre)},
       {"peakS", val(problem.response.time(source.peak_sample))},
       {"evidence", or_null(source.evidence, [](double evidence) { return val(evidence); })},
       {"momentXyzNam", floats(source.moments.transpose(), kNanoAmpereMetre)},
       {"region", or_null(source.region, [](const Region& region) {
          return object(
              {{"radiusMm", val(region.radius / kMillimetre)}, {"members", array(region.members)}});
        })}});
}

}  // namespace

val with_diagnostics(val made, Diagnostics diagnostics) {
  std::stable_sort(
      diagnostics.begin(), diagnostics.end(),
      [](const Diagnostic& a, const Diagnostic& b) { return a.severity > b.severity; });
  made.set("diagnostics", array(diagnostics, diagnostic_to_js));
  made.set("warnings",
           array(diagnostics, [](const Diagnostic& each) { return val(each.message); }));
  return made;
}

val describe_condition(const Response& response) {
  return object({{"name", val(response.name)},
                 {"nave", val(response.averages)},
                 {"firstTime", val(response.first_time)},
                 {"sampleRate", val(response.sample_rate)},
                 {"samples", val(response.data.cols())},
                 {"isPlusMinus", val(response.is_plus_minus)}});
}

val to_js(const Study& study) {
  const auto channel_to_js = [&study](const Channel& channel) {
    return object(
        {{"name", val(channel.name)},
         {"type", val(name_of(channel.type))},
         {"positionMm", numbers(channel.place_in_head(study.device_to_head), kMillimetre)}});
  };
  const Whitener& whitener = study.model.whitener;
  return with_diagnostics(
      object({{"channels", array(study.model.channels, channel_to_js)},
              {"dropped", array(study.dropped,
                                [](const DroppedChannel& channel) {
                                  return object({{"name", val(channel.name)},
                                                 {"reason", val(channel.reason)}});
                                })},
              {"conditions", array(study.conditions, describe_condition)},
              {"projectors", array(study.projectors)},
              {"rank", object({{"meg", val(whitener.meg_rank)}, {"eeg", val(whitener.eeg_rank)}})},
              {"sources", val(study.model.sources.count())},
              {"head", label(static_cast<int>(study.on_template) + static_cast<int>(study.built_in),
                             "own", "template", "built-in")}}),
      study.diagnostics);
}

val geometry_of(const Study& study) {
  const SourceSpace& space = study.model.sources;
  const auto part_to_js = [](const SourcePart& part) {
    const Mesh& mesh = part.mesh;
    return object({{"kind", label(part.kind, "surface", "volume", "discrete")},
                   {"vertices", array(part.vertices)},
                   {"mesh", mesh.triangles.size() == 0
                                ? val::null()
                                : object({{"positionsMm", floats(mesh.vertices, kMillimetre)},
                                          {"triangles", typed_array(mesh.triangles.data(),
                                                                    mesh.triangles.size())}})}});
  };
  return object({{"positionsMm", floats(space.positions, kMillimetre)},
                 {"normals", floats(space.normals, 1)},
                 {"parts", array(space.parts, part_to_js)},
                 {"subject", space.subject.empty() ? val::null() : val(space.subject)},
                 {"headShapeMm", floats(study.info.head_shape, kMillimetre)},
                 {"fiducialsMm", floats(study.info.fiducials, kMillimetre)},
                 {"mriToHead", or_null(study.mri_to_head, rows_of_transform)},
                 {"deviceToHead", rows_of_transform(study.device_to_head)},
                 {"eegSphere", or_null(study.eeg_sphere, [](const Sphere& sphere) {
                    return object({{"centerMm", numbers(sphere.center, kMillimetre)},
                                   {"radiusMm", val(sphere.radius / kMillimetre)}});
                  })}});
}

val to_js(const Response& response) {
  val made = describe_condition(response);
  made.set("data", rows_of(response.data));
  return made;
}

val to_js(const Trial& trial) {
  val made = to_js(trial.response);
  made.set("truth", array(trial.sources, [](const TrueSource& source) {
             return object({{"index", val(source.dipole.index)},
                            {"amplitudeNam", val(source.amplitude / kNanoAmpereMetre)},
                            {"latencyMs", val(source.latency * 1e3)},
                            {"positionMm", numbers(source.dipole.position, kMillimetre)},
                            {"orientation", numbers(source.dipole.orientation)},
                            {"shape", or_null(source.shape,
                                              [](Shape shape) {
                                                return label(shape, "peak", "biphasic",
                                                             "oscillation", "plateau");
                                              })},
                            {"patch", array(source.patch)},
                            {"momentNam", floats(source.moment, kNanoAmpereMetre)}});
           }));
  made.set("noiseScale", trial.noise_scale);
  made.set("window", or_null(trial.window, [](const auto& window) {
             return object({{"tmin", val(window.first)}, {"tmax", val(window.second)}});
           }));
  return made;
}

val to_js(const Estimate& estimate, const Problem& problem) {
  const Selection& selection = estimate.selection;
  const Response& response = problem.response;
  const Window& window = estimate.window;
  return with_diagnostics(
      object({{"condition", val(response.name)},
              {"firstTime", val(response.first_time)},
              {"sampleRate", val(response.sample_rate)},
              {"window", object({{"first", val(window.first)},
                                 {"last", val(window.last)},
                                 {"peak", val(window.peak)},
                                 {"fromS", val(response.time(window.first))},
                                 {"toS", val(response.time(window.last))}})},
              {"sources",
               array(estimate.sources, [&](const Source& s) { return source_to_js(s, problem); })},
              {"goodnessOfFit", val(estimate.goodness_of_fit)},
              {"signalExplained",
               or_null(estimate.signal_explained, [](double share) { return val(share); })},
              {"holdsOrientations", val(selection.orientations.cols() > 0)},
              {"map", selection.map.size() == 0 ? val::null() : floats(MatrixF(selection.map))},
              {"qubo", or_null(selection.qubo,
                               [](const QuboSummary& qubo) {
                                 return object({{"candidates", array(qubo.candidates)},
                                                {"relativeEnergy", val(qubo.relative_energy)},
                                                {"provenUpTo", val(qubo.proven_up_to)},
                                                {"readEnergies", array(qubo.read_energies)}});
                               })},
              {"countProbabilities", selection.count_probabilities.empty()
                                         ? val::null()
                                         : array(selection.count_probabilities)}}),
      selection.diagnostics);
}

val to_js(const Formulation& formulation) {
  const Qubo& qubo = formulation.qubo;
  return object({{"candidates", array(formulation.screening.candidates)},
                 {"linear", doubles(qubo.linear())},
                 {"couplings", floats(MatrixF(qubo.couplings().topRows(qubo.size())))},
                 {"dataTerms", doubles(qubo.data_terms())},
                 {"penalty", val(qubo.penalty())},
                 {"offset", val(1 + qubo.penalty_offset())},
                 {"rounds", array(formulation.screening.rounds, [](const ScreeningRound& round) {
                    return object({{"scores", floats(MatrixF(round.scores))},
                                   {"listed", array(round.listed)},
                                   {"seed", val(round.seed)}});
                  })}});
}

val to_js(const Solution& solution) {
  return object({{"support", array(solution.support)},
                 {"energy", val(solution.energy)},
                 {"readEnergies", array(solution.read_energies)},
                 {"steps", array(solution.steps, [](const AnnealingStep& step) {
                    return object({{"temperature", val(step.temperature)},
                                   {"energy", val(step.energy)},
                                   {"support", array(step.support)}});
                  })}});
}

val to_js(const Score& score) {
  return object({{"errorMm", val(score.error / kMillimetre)},
                 {"hit10", val(score.hit10)},
                 {"hit20", val(score.hit20)},
                 {"pairs", array(score.pairs, [](const Pair& pair) {
                    return object({{"truth", val(pair.truth)},
                                   {"estimate", val(pair.estimate)},
                                   {"distanceMm", val(pair.distance / kMillimetre)}});
                  })}});
}

val to_js(const Interval& interval) {
  return object(
      {{"value", val(interval.value)}, {"low", val(interval.low)}, {"high", val(interval.high)}});
}

val to_js(const Statistics& statistics) {
  return object({{"mean", to_js(statistics.mean)},
                 {"sd", to_js(statistics.sd)},
                 {"median", to_js(statistics.median)},
                 {"lowerQuartile", to_js(statistics.lower_quartile)},
                 {"upperQuartile", to_js(statistics.upper_quartile)}});
}

}  // namespace qm::js

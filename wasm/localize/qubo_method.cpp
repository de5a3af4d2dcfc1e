// The method of Ryou & Kim (2026).
#include "localize/methods.h"
#include "support/error.h"

namespace qm {

const Gain& grouped_gain(const Model& model, Groups groups) {
  if (groups == Groups::kFree || model.gain.columns == 1) return model.gain;
  if (!model.sources.has_normals()) {
    throw InputError(
        "Fixed groups need a normal at every source, and this source space lacks some. Use free "
        "groups.");
  }
  return model.cache.get<Gain>({}, [&] { return model.gain.along(model.sources.normals); });
}

ScannedData& scanned_window(const Problem& problem, Groups groups) {
  return problem.cache.get<ScannedData>({static_cast<double>(groups)}, [&] {
    return ScannedData(grouped_gain(*problem.model, groups), problem.windowed(),
                       problem.window.peak - problem.window.first);
  });
}

Formulation formulate(const Problem& problem, const Settings& settings, const Progress& progress) {
  if (!settings.sources) throw InputError("A QUBO needs the number of sources. Give a number.");
  Formulation made = formulate(grouped_gain(*problem.model, settings.groups),
                               scanned_window(problem, settings.groups), settings.count(),
                               settings.qubo, progress);
  if (settings.qubo.coefficient_noise > 0)
    made.qubo.add_noise(settings.qubo.coefficient_noise, settings.seed);
  return made;
}

Selection to_selection(const Formulation& formulation, const Solution& solution) {
  return {.sources = formulation.sources_of(solution.support),
          .qubo = QuboSummary{formulation.screening.candidates, solution.energy,
                              solution.proven_up_to, solution.read_energies}};
}

Selection select_among(const Problem& problem, const Settings& settings,
                       const std::vector<Indices>& samples) {
  const Formulation formulation = formulate(problem, settings, {});
  if (samples.empty()) throw InputError("There is no sample. Save at least one.");
  Solution solution;
  for (Indices sample : samples) {
    std::sort(sample.begin(), sample.end());
    sample.erase(std::unique(sample.begin(), sample.end()), sample.end());
    if (!sample.empty() && (sample.front() < 0 || sample.back() >= formulation.qubo.size())) {
      throw InputError("A sample has a variable that this QUBO of ", formulation.qubo.size(),
                       " lacks. Use the settings with which the QUBO was exported.");
    }
    solution.offer(formulation.qubo, std::move(sample));
  }
  return to_selection(formulation, solution);
}

Selection select_by_qubo(const Problem& problem, const Settings& settings,
                         const Progress& progress) {
  const Formulation formulation = formulate(problem, settings, progress);
  Selection selection =
      to_selection(formulation, minimize(formulation.qubo, settings.qubo, settings.seed, progress));
  const Index found = std::ssize(selection.sources);
  if (found != settings.count() && settings.qubo.penalty.cardinality == Cardinality::kSoft) {
    selection.diagnostics += warning(
        "count-differs", "The lowest energy found has ", found, " sources, not ", settings.count(),
        ": the QUBO only penalises a wrong count. Set the cardinality to exact-k to enforce it.");
  }
  return selection;
}

}  // namespace qm

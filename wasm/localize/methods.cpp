#include "localize/methods.h"

#include <array>

#include "support/error.h"

namespace qm {

std::span<const Method> methods() {
  static constexpr std::array kMethods{
      Method{"qubo", "QUBO", select_by_qubo},
      Method{.id = "refined",
             .label = "Refined",
             .select = select_refined,
             .in_paper = false,
             .whole_response = true,
             .counts_sources = true},
      Method{"mne", "MNE", select_by_mne},
      Method{"dspm", "dSPM", select_by_dspm},
      Method{"mxne", "MxNE", select_by_mxne},
      Method{"rap-music", "RAP-MUSIC", select_by_rap_music},
      Method{"lcmv", "LCMV", select_by_lcmv},
  };
  return kMethods;
}

const Method& find_method(std::string_view id) {
  for (const Method& method : methods()) {
    if (method.id == id) return method;
  }
  throw InputError("There is no method \"", id, "\". Choose one from the list of methods.");
}

Problem pose(const Model& model, const Response& response, const Settings& settings) {
  return make_problem(model, response, settings.window,
                      find_method(settings.method).whole_response);
}

Estimate localize(const Problem& problem, const Settings& settings, const Progress& progress) {
  const Method& method = find_method(settings.method);
  if (!settings.sources && !method.counts_sources) {
    throw InputError(
        method.label,
        " cannot find the number of sources. Give a number, or use the refined method.");
  }
  if (settings.count() > problem.model->sources.count()) {
    throw InputError("Cannot select ", settings.count(), " sources from a source space of ",
                     problem.model->sources.count(), ". Ask for fewer sources.");
  }
  return refit(problem, settings, method.select(problem, settings, progress));
}

}  // namespace qm

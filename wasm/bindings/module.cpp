// Registers the module's names. Every function returns { value }, { error } or { cancelled }.
#include <emscripten/bind.h>

#include "bindings/options.h"
#include "bindings/outputs.h"
#include "bindings/teaching.h"
#include "bindings/workspace.h"
#include "linalg/peak_rate.h"

namespace qm::js {
namespace {

template <class Work>
val guarded(Work work) {
  try {
    return object({{"value", work()}});
  } catch (const MissingFile& error) {
    return object({{"error", val(std::string(error.what()))}, {"code", val("missing-file")}});
  } catch (const UnknownFormat& error) {
    return object({{"error", val(std::string(error.what()))}, {"code", val("unknown-format")}});
  } catch (const InputError& error) {
    return object({{"error", val(std::string(error.what()))}});
  } catch (const Cancelled&) {
    return object({{"cancelled", val(true)}});
  } catch (const std::bad_alloc&) {
    return object({{"error", val("This needs more than the 2 GB of memory available. Use fewer "
                                 "sources, channels or samples.")}});
  }
}

Workspace& workspace() {
  static Workspace instance;
  return instance;
}

template <val (Workspace::*kMethod)(const val&)>
val on_workspace(const val& arguments) {
  return guarded([&] { return (workspace().*kMethod)(arguments); });
}

template <val (Shelf::*kMethod)(const val&)>
val on_shelf(const val& arguments) {
  return guarded([&] { return (workspace().shelf.*kMethod)(arguments); });
}

val get_catalog(const val& /*arguments*/) { return guarded(catalog); }

val score_positions(const val& arguments) {
  return guarded([&] {
    return to_js(score(to_matrix(arguments["truthMm"], 3, kMillimetre),
                       to_matrix(arguments["estimateMm"], 3, kMillimetre)));
  });
}

val describe_values(const val& arguments) {
  return guarded(
      [&] { return to_js(qm::describe(to_matrix(arguments["values"], 1).transpose())); });
}

val compare_medians(const val& arguments) {
  return guarded([&] { return to_js(median_difference(to_matrix(arguments["pairs"], 2))); });
}

val run_quantum_anneal(const val& arguments) {
  return guarded([&] { return anneal_quantum(arguments); });
}

val run_peak_loop(const val& arguments) {
  return guarded([&] { return val(exercise_arithmetic(arguments["rounds"].as<Index>())); });
}

}  // namespace

EMSCRIPTEN_BINDINGS(qubo_meg) {
  using emscripten::function;
  function("catalog", &get_catalog);
  function("score", &score_positions);
  function("describe", &describe_values);
  function("medianDifference", &compare_medians);
  function("exerciseArithmetic", &run_peak_loop);
  function("annealQuantum", &run_quantum_anneal);
  function("readFile", &on_shelf<&Shelf::read_file>);
  function("appendPart", &on_shelf<&Shelf::append_part>);
  function("openRecording", &on_shelf<&Shelf::open_recording>);
  function("describeRecording", &on_shelf<&Shelf::describe_recording>);
  function("listEvents", &on_shelf<&Shelf::list_events>);
  function("readSamples", &on_shelf<&Shelf::read_samples>);
  function("writeAverage", &on_shelf<&Shelf::write_average>);
  function("prepare", &on_workspace<&Workspace::prepare>);
  function("prepareBackground", &on_workspace<&Workspace::prepare_background>);
  function("geometry", &on_workspace<&Workspace::geometry>);
  function("condition", &on_workspace<&Workspace::condition>);
  function("matrices", &on_workspace<&Workspace::matrices>);
  function("simulate", &on_workspace<&Workspace::simulate>);
  function("writeTrial", &on_workspace<&Workspace::write_trial>);
  function("localize", &on_workspace<&Workspace::localize>);
  function("buildQubo", &on_workspace<&Workspace::build_qubo>);
  function("anneal", &on_workspace<&Workspace::anneal>);
  function("adoptSamples", &on_workspace<&Workspace::adopt_samples>);
  function("explain", &on_workspace<&Workspace::explain>);
  function("shareWork", &on_workspace<&Workspace::share_work>);
  function("fields", &on_workspace<&Workspace::fields>);
  function("inspectSource", &on_workspace<&Workspace::inspect_source>);
  function("potentials", &on_workspace<&Workspace::potentials>);
  function("timeProduct", &on_workspace<&Workspace::time_product>);
}

}  // namespace qm::js

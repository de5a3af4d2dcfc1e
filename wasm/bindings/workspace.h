// What one instance of the wasm module holds: some files, and the study made from them. JavaScript
// gets no handles; it makes an instance for each study, and the garbage collector frees both.
#pragma once

#include "bindings/anatomy_outputs.h"
#include "bindings/shelf.h"
#include "localize/methods.h"
#include "simulate/recorded.h"

namespace qm::js {

// Each method takes one object of named arguments.
class Workspace {
 public:
  Shelf shelf;

  val prepare(const val& arguments);
  // In its place, for a study whose recording is the noise of recorded trials.
  val prepare_background(const val& arguments);

  val geometry(const val& arguments);
  val condition(const val& arguments);
  val matrices(const val& arguments);
  val simulate(const val& arguments);
  val write_trial(const val& arguments);

  val localize(const val& arguments);
  // With `keeps`, the calls of `localize` are all on one response, and share their work on it.
  val share_work(const val& arguments);
  val build_qubo(const val& arguments);
  val anneal(const val& arguments);
  val adopt_samples(const val& arguments);
  val explain(const val& arguments);
  val fields(const val& arguments);
  val inspect_source(const val& arguments);
  val potentials(const val& arguments);
  val time_product(const val& arguments);

 private:
  Problem problem_of(const val& arguments, const Settings& settings) const;
  // Does the work, and returns its estimate with the anatomy and the time that it took.
  val timed_estimate(const Problem& problem, double started,
                     const std::function<Estimate()>& work) const;
  val describe_study(const val& averaging);
  TrueHead true_head() const;
  Simulator& simulator();

  TemplateHead template_head_;
  Study study_;
  std::unique_ptr<Anatomy> anatomy_;
  std::optional<Cache> shared_;
  Blocks raw_gain_;
  std::optional<Boundaries> other_conductor_;
  std::optional<Simulator> simulator_;
  std::optional<RecordedSimulator> recorded_;
};

}  // namespace qm::js

// The refined method: whiten in time, compress the whole response, run the paper's screening and
// QUBO on what is left, and relocate the result over the whole source space.
#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/methods.h"
#include "localize/refined/uncertainty.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr Index kMostSources = 20;

// Step 3.
Selection start_by_qubo(const Gain& gain, ScannedData& columns, Index count,
                        const Settings& settings) {
  const Formulation formulation = formulate(gain, columns, count, settings.qubo, {});
  return to_selection(formulation, minimize(formulation.qubo, settings.qubo, settings.seed, {}));
}

// The best set for each count from 0, and ln P(count | data) up to a constant.
struct Counts {
  std::vector<Configuration> sets{Configuration()};
  std::vector<Selection> starts{Selection()};
  std::vector<double> evidence{0};

  Index best() const {
    return std::max_element(evidence.begin(), evidence.end()) - evidence.begin();
  }
};

Vector unit_field(const Model& model, const Dipole& dipole) {
  return times(model.gain.block(dipole.source), dipole.orientation).stableNormalized();
}

// Where the epochs were seen, their averages with random signs show how large drifts are.
bool is_clear_of_drift(const Problem& problem, const Dipole& dipole,
                       const RefinedOptions& options) {
  if (problem.noise_averages == nullptr) return false;
  const Vector field = unit_field(*problem.model, dipole);
  const Matrix filter = times(problem.model->whitener.to_white, field);
  double noise = 0;
  for (const MatrixF& average : *problem.noise_averages)
    noise += problem.window.of(inner(filter, average.cast<double>())).squaredNorm();
  return inner(field, problem.windowed()).squaredNorm() >
         options.clear_of_drift * noise / static_cast<double>(problem.noise_averages->size());
}

// −ln of the prior odds that there is any source, where this is the best single one.
double first_cost(const Model& model, const Dipole& first, const Compressed& compressed,
                  const RefinedOptions& options) {
  return options.eye_cost * std::pow(inner(model.eyes, unit_field(model, first)).squaredNorm(), 2) +
         options.count_temperature *
             std::log(std::max(1.0, compressed.duration / options.event_length));
}

// And of each of these dipoles.
double cost_of(const Problem& problem, const Dipoles& dipoles, const Compressed& compressed,
               const RefinedOptions& options) {
  double cost = 0;
  for (const Dipole& dipole : dipoles) {
    cost += options.source_cost;
    if (is_clear_of_drift(problem, dipole, options)) continue;
    cost += options.drift_cost * std::pow(dipole.course.cwiseAbs2().dot(compressed.slowness), 4);
  }
  return cost;
}

// Adds one source after another, for as long as the last one paid its cost.
Counts count_sources(const Problem& problem, const Compressed& compressed, Posterior& posterior,
                     Index most, const Settings& settings, const Progress& progress) {
  const RefinedOptions& options = settings.refined;
  const Model& model = *problem.model;
  const Gain& grouped = grouped_gain(model, settings.groups);
  ScannedData columns(grouped, compressed.columns, 0);
  Counts counts;
  double support = 0;
  for (Index count = 1; count <= std::min(most, counts.best() + 1); ++count) {
    progress.report("Counting sources", static_cast<double>(count - 1), static_cast<double>(most));
    const Indices start =
        counts.starts.emplace_back(start_by_qubo(grouped, columns, count, settings)).sources;
    Configuration found = at_sources(posterior, start, count);
    if (options.relocate) {
      Configuration grown = grow(posterior, counts.sets.back());
      found = relocate(posterior, std::move(found.dipoles));
      if (grown.log_likelihood > found.log_likelihood) found = std::move(grown);
    }
    // Where two dipoles share one source, either could go, and the new one has brought nothing.
    const double before = counts.sets.back().log_likelihood;
    const double gain = std::min<double>(found.log_likelihood - before,
                                         evidence_for_each(posterior, found).minCoeff());
    support += gain - options.spurious_share * before;
    if (count == 1) support -= first_cost(model, found.dipoles[0], compressed, options);
    counts.evidence.push_back(support + log_share_of_places(posterior, found) -
                              cost_of(problem, found.dipoles, compressed, options));
    counts.sets.push_back(std::move(found));
  }
  return counts;
}

std::vector<double> probabilities_of(const Counts& counts, Index most,
                                     const RefinedOptions& options) {
  Vector odds = Vector::Zero(most + 1);
  for (Index count = 0; count < std::ssize(counts.evidence); ++count)
    odds[count] = std::exp((counts.evidence[count] - counts.evidence[counts.best()]) /
                           options.count_temperature);
  if (const Index more = counts.best() + 1; more > 1 && more <= most)
    odds[more] = std::max(odds[more], options.hidden_odds);
  odds /= odds.sum();
  return {odds.begin(), odds.end()};
}

// Fills in the sources, best supported first: a deep dipole's moment can be large and mean little.
void report(const Model& model, Posterior& posterior, const Configuration& best,
            const RefinedOptions& options, Selection& selection) {
  const VectorF evidence = evidence_for_each(posterior, best);
  const double displacement =
      std::hypot(options.displacement, model.whitener.meg_rank > 0 ? 0 : options.eeg_displacement);
  Dipoles placed;
  selection.sources.clear();
  for (const Index d : top(evidence, evidence.size())) {
    VectorF map = posterior.scan(best.dipoles, d);
    // Lower than the other dipoles' points, which may be all that a tiny source space has left.
    map(selection.sources).setConstant(2 * kImpossible);
    const Index source =
        options.relocate ? spatial_median(map, model.sources.positions) : best.dipoles[d].source;
    placed.push_back({source});
    selection.sources.push_back(source);
    selection.evidence.push_back(evidence[d]);
    selection.regions.push_back(region_around(source, map, model, displacement));
  }
  selection.is_ranked = true;
  // Without normals to trust, nothing holds a moment's silent part, and the ridge refit does
  // better.
  if (placed.empty() || model.misplacement > 0 || !model.sources.has_normals()) return;
  posterior.fit(placed);
  selection.orientations.resize(3, std::ssize(placed));
  for (Index d = 0; d < std::ssize(placed); ++d)
    selection.orientations.col(d) = placed[d].orientation;
}

}  // namespace

Selection select_refined(const Problem& problem, const Settings& settings,
                         const Progress& progress) {
  const Model& model = *problem.model;
  const RefinedOptions& options = settings.refined;
  // A trade holds one dipole more than the count.
  const Index limit =
      std::min({kMostSources, model.gain.sources() - 1, settings.qubo.screening.budget});
  if (settings.count() > limit) {
    throw InputError(
        "The refined method can select at most ", limit, " sources here, not ", settings.count(),
        ". Ask for fewer sources than there are candidates, and no more than ", kMostSources, ".");
  }
  const Index most = settings.sources.value_or(std::min(options.most_sources, limit));
  const Compressed compressed = compress(problem, most, settings.sources.has_value(), options);
  Posterior posterior(model, compressed, options);

  if (settings.sources) {
    const Gain& grouped = grouped_gain(model, settings.groups);
    // The first column is the strongest, and stands in for the peak sample.
    ScannedData columns(grouped, compressed.columns, 0);
    Selection selection = start_by_qubo(grouped, columns, most, settings);
    const Configuration start = at_sources(posterior, selection.sources, most);
    report(model, posterior, options.relocate ? optimize(posterior, start, progress) : start,
           options, selection);
    return selection;
  }

  Counts counts = count_sources(problem, compressed, posterior, most, settings, progress);
  Selection selection = std::move(counts.starts[counts.best()]);
  report(model, posterior, counts.sets[counts.best()], options, selection);
  selection.count_probabilities = probabilities_of(counts, most, options);
  if (counts.best() == most) {
    selection.diagnostics +=
        warning("count-limit", "The count stopped at its limit of ", most,
                " sources; there may be more. Raise the limit, or choose a shorter window.");
  }
  if (counts.best() == 0) {
    selection.diagnostics += warning("no-source",
                                     "No source stands out of the noise in this window. Choose "
                                     "another window, or average more epochs.");
  }
  return selection;
}

}  // namespace qm

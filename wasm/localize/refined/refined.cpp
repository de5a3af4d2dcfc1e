// The refined method: whiten in time, compress the whole response, run the paper's screening and
// QUBO on what is left, and relocate the result over the whole source space.
#include "localize/methods.h"
#include "localize/refined/placement.h"
#include "localize/refined/uncertainty.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr Index kMostSources = 20;
// Larger counts are not tried once the evidence has fallen this far, in nats, under its best.
constexpr double kHopeless = 25;
// Error in the head model lets a spurious dipole explain a share of what the real ones do: a little
// from anywhere, and much from beside one of them. A count pays both.
constexpr double kSpuriousShare = 0.003;
constexpr double kCrowdedShare = 0.08;
constexpr double kClose = 0.022;  // m

class Refinement {
 public:
  Refinement(const Problem& problem, const Settings& settings, const WhiteResponse& white,
             const Compressed& compressed)
      : model_(problem.model),
        settings_(&settings),
        white_(&white),
        compressed_(&compressed),
        posterior_(*model_, compressed, settings.refined) {}

  // Step 3. The first column is the strongest, and stands in for the peak sample.
  Selection select_by_qubo(Index count) const {
    const Formulation formulation = formulate(grouped_gain(*model_, settings_->groups),
                                              compressed_->columns, 0, count, settings_->qubo, {});
    return to_selection(formulation,
                        minimize(formulation.qubo, settings_->qubo, settings_->seed, {}));
  }

  Selection with_count(Index count, const Progress& progress) {
    Selection selection = select_by_qubo(count);
    if (settings_->refined.relocate)
      adopt(optimize(posterior_, selection.sources, count, progress), selection);
    return selection;
  }

  // Solves for each count, from its own QUBO and from the count before, and weighs the counts.
  Selection with_best_count(Index most, const Progress& progress) {
    std::vector<Configuration> solved(1);
    std::vector<Selection> starts(1);
    Vector evidence = Vector::Constant(most + 1, -std::numeric_limits<double>::infinity());
    evidence[0] = 0;
    Index best = 0;
    double cost = 0;
    for (Index count = 1; count <= most; ++count) {
      progress.report("Counting sources", static_cast<double>(count - 1),
                      static_cast<double>(most));
      starts.push_back(select_by_qubo(count));
      Configuration fresh = optimize(posterior_, starts.back().sources, count, {});
      Configuration grown = grow(posterior_, solved.back());
      solved.push_back(std::move(fresh.log_likelihood > grown.log_likelihood ? fresh : grown));
      cost += settings_->refined.source_cost + kSpuriousShare * solved[count - 1].log_likelihood;
      evidence[count] = log_evidence(posterior_, solved.back()) - cost -
                        kCrowdedShare * crowding(solved.back().dipoles) *
                            solved.back().log_likelihood / static_cast<double>(count);
      if (evidence[count] > evidence[best]) best = count;
      if (count >= best + 2 && evidence[count] < evidence[best] - kHopeless) break;
    }

    Selection selection = std::move(starts[best]);
    adopt(solved[best], selection);
    const Vector odds = (evidence.array() - evidence[best]).exp();
    for (const double each : odds) selection.count_probabilities.push_back(each / odds.sum());
    if (best == most) {
      selection.diagnostics +=
          warning("count-limit", "The count stopped at its limit of ", most,
                  " sources; there may be more. Raise the limit, or choose a shorter window.");
    }
    return selection;
  }

 private:
  // About 1 for each pair of dipoles so close that they could be one source and its model error.
  double crowding(const Dipoles& dipoles) const {
    const Points& positions = model_->sources.positions;
    double pairs = 0;
    for (std::size_t a = 0; a < dipoles.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        pairs += std::exp(-std::pow(
            (positions.col(dipoles[a].source) - positions.col(dipoles[b].source)).norm() / kClose,
            4));
      }
    }
    return pairs;
  }

  void adopt(const Configuration& configuration, Selection& selection) {
    place_sources({model_, &settings_->refined, white_, compressed_}, posterior_, configuration,
                  selection);
  }

  const Model* model_;
  const Settings* settings_;
  const WhiteResponse* white_;
  const Compressed* compressed_;
  Posterior posterior_;
};

}  // namespace

Selection select_refined(const Problem& problem, const Settings& settings,
                         const Progress& progress) {
  const Model& model = *problem.model;
  // A trade holds one dipole more than the count.
  const Index limit =
      std::min({kMostSources, model.gain.sources() - 1, settings.qubo.screening.budget});
  if (settings.count() > limit) {
    throw InputError(
        "The refined method can select at most ", limit, " sources here, not ", settings.count(),
        ". Ask for fewer sources than there are candidates, and no more than ", kMostSources, ".");
  }
  const Index most = settings.sources.value_or(std::min(settings.refined.most_sources, limit));

  const WhiteResponse white =
      whiten_in_time(problem, informative_rows(model), most, settings.refined.whiten_time);
  const Compressed compressed =
      compress(white, model.pattern_shares, most, settings.sources.has_value(), settings.refined);
  Selection selection{.count_probabilities = std::vector<double>(most + 1)};
  selection.count_probabilities[0] = 1;
  if (compressed.columns.cols() > 0) {
    Refinement refinement(problem, settings, white, compressed);
    selection = settings.sources ? refinement.with_count(most, progress)
                                 : refinement.with_best_count(most, progress);
  }
  if (selection.sources.empty())
    selection.diagnostics += warning("no-source",
                                     "No source stands out of the noise in this window. Choose "
                                     "another window, or average more epochs.");
  selection.diagnostics += white.diagnostics;
  return selection;
}

}  // namespace qm

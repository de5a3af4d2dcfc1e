// The refined method: whiten in time, compress the whole response, run the paper's screening and
// QUBO on what is left, and relocate the result over the whole source space.
#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/methods.h"
#include "localize/refined/closer_look.h"
#include "localize/refined/faint_source.h"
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
// In nats of evidence: a source gets a second look under the first, and a closer one from the
// second.
constexpr float kModest = 120;
constexpr float kClear = 60;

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
      selection.warnings.push_back(
          text("The count stopped at its limit of ", most, " sources; there may be more."));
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

  // By how much the likelihood falls without each. A deep dipole's moment can be large and mean
  // little.
  VectorF evidence_for_each(const Configuration& configuration) {
    VectorF evidence(std::ssize(configuration.dipoles));
    for (Index d = 0; d < evidence.size(); ++d) {
      Dipoles others = without(configuration.dipoles, d);
      evidence[d] = static_cast<float>(configuration.log_likelihood -
                                       (others.empty() ? 0 : posterior_.fit(others)));
    }
    return evidence;
  }

  // Step 5. The map of a faint dipole, which moves to that map's peak. Those before it are
  // stronger.
  VectorF look_again(Dipoles& dipoles, Index d) {
    Matrix courses(compressed_->courses.rows(), d + 1);
    for (Index k = 0; k <= d; ++k)
      courses.col(k) = times(compressed_->courses, posterior_.course_of(dipoles, k));
    VectorF map = map_faint_source(posterior_, without(dipoles, d), *white_, model_->pattern_shares,
                                   courses.col(d), courses.leftCols(d));
    dipoles[d].source = top(map, 1).front();
    posterior_.fit(dipoles);
    return map;
  }

  void adopt(const Configuration& configuration, Selection& selection) {
    const VectorF evidence = evidence_for_each(configuration);
    const Indices ranks = top(evidence, evidence.size());
    Dipoles dipoles;
    for (const Index d : ranks) dipoles.push_back(configuration.dipoles[d]);
    std::vector<VectorF> maps(dipoles.size());
    for (Index d = std::ssize(dipoles) - 1; d >= 0; --d) {
      const float own = evidence[ranks[d]];
      maps[d] = own < kModest ? look_again(dipoles, d) : posterior_map(posterior_, dipoles, d);
      // What the dipoles leave unexplained counts as noise, and flattens the likelihood by as much.
      if (own >= kClear) maps[d] /= static_cast<float>(posterior_.misfit(dipoles));
    }
    const Points& positions = model_->sources.positions;
    selection.sources.clear();
    for (Index d = 0; d < std::ssize(dipoles); ++d) {
      VectorF& map = maps[d];
      // Lower than the other dipoles' points, which may be all that a tiny source space has left.
      map(selection.sources).setConstant(2 * kImpossible);
      const Cloud cloud = evidence[ranks[d]] < kClear
                              ? cloud_of(map, positions)
                              : look_closer(posterior_.isolate(dipoles, d), map, *model_);
      selection.sources.push_back(spatial_median(cloud, map, positions));
      selection.regions.push_back(
          region_around(selection.sources.back(), map, *model_, settings_->refined.displacement));
    }
    selection.is_ranked = true;
    // Without normals to trust, nothing holds a moment's silent part, and the ridge refit does
    // better.
    if (dipoles.empty() || model_->misplacement > 0 || !model_->sources.has_normals()) return;
    for (std::size_t d = 0; d < dipoles.size(); ++d) dipoles[d].source = selection.sources[d];
    posterior_.fit(dipoles);
    selection.orientations.resize(3, std::ssize(dipoles));
    for (Index d = 0; d < std::ssize(dipoles); ++d)
      selection.orientations.col(d) = dipoles[d].orientation;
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
    selection.warnings.emplace_back("No source stands out of the noise in this window.");
  selection.warnings.insert(selection.warnings.end(), white.warnings.begin(), white.warnings.end());
  return selection;
}

}  // namespace qm

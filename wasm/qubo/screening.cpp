#include "qubo/screening.h"

#include <map>

#include "linalg/order.h"

namespace qm {
namespace {

struct Scores {
  VectorF window;  // sᵢ(R)
  VectorF peak;    // sᵢ(R at the peak)
};

Scores score_residual(const Gain& gain, const Matrix& data, Index peak, const Indices& seeds,
                      ResidualScan& scan, const RidgeOptions& ridge) {
  const Index padded = gain.basis.panels() * kLanes;
  VectorF window(padded);
  VectorF at_peak(padded);
  const Matrix coefficients = fit_jointly(gain, seeds, data, ridge).coefficients;
  scan.for_each_panel(seeds, coefficients, [&](Index p, ConstPanel residual) {
    const Lanes3 d = shrinkage(gain, p, ridge);
    store(&window[p * kLanes], sqrt(energy_reduction(d, row_energies(residual))));
    store(&at_peak[p * kLanes], sqrt(energy_reduction(d, residual[peak] * residual[peak])));
  });
  return {window.head(gain.sources()), at_peak.head(gain.sources())};
}

// The union of the lists, by the highest priority 1 − position / length and then by sᵢ(Y). A union
// short of the budget is filled from the ranking by sᵢ(Y).
Indices merge(const std::vector<Indices>& lists, const VectorF& initial, Index budget) {
  std::map<Index, double> priorities;
  for (const Indices& list : lists) {
    for (Index place = 0; place < std::ssize(list); ++place) {
      double& priority = priorities[list[place]];
      priority =
          std::max(priority, 1 - static_cast<double>(place) / static_cast<double>(list.size()));
    }
  }
  std::vector<std::pair<Index, double>> ranked(priorities.begin(), priorities.end());
  std::stable_sort(ranked.begin(), ranked.end(), [&](const auto& a, const auto& b) {
    return a.second != b.second ? a.second > b.second : initial[a.first] > initial[b.first];
  });

  Indices candidates;
  for (const auto& entry : ranked) candidates.push_back(entry.first);
  if (std::ssize(candidates) < budget) {
    for (const Index source : top(initial, budget)) {
      if (!priorities.contains(source)) candidates.push_back(source);
    }
  }
  candidates.resize(std::min(budget, std::ssize(candidates)));
  return candidates;
}

}  // namespace

Index best_unused(const Indices& ranking, const Indices& seeds) {
  const auto unused =
      std::find_if(ranking.begin(), ranking.end(), [&](Index i) { return !contains(seeds, i); });
  return unused == ranking.end() ? -1 : *unused;
}

Screening screen(const Gain& gain, const Matrix& data, Index peak, ResidualScan& scan,
                 const RidgeOptions& ridge, const ScreeningOptions& options,
                 const Progress& progress) {
  Indices seeds;
  Scores scores = score_residual(gain, data, peak, seeds, scan, ridge);
  const VectorF initial = scores.window;
  std::vector<Indices> lists{top(initial, options.first_list)};

  Screening screening;
  for (Index r = 0; r < options.rounds; ++r) {
    progress.report("Screening", static_cast<double>(r), static_cast<double>(options.rounds));
    if (r > 0) scores = score_residual(gain, data, peak, seeds, scan, ridge);
    ScreeningRound& round = screening.rounds.emplace_back();
    round.scores = scores.window + static_cast<float>(options.peak_weight) * scores.peak;
    round.listed = top(round.scores, options.round_list);
    round.seed = best_unused(top(round.scores, r + 1), seeds);
    lists.push_back(round.listed);
    if (round.seed < 0) break;
    seeds.push_back(round.seed);
  }
  screening.candidates = merge(lists, initial, options.budget);
  return screening;
}

}  // namespace qm

#include "qubo/screening.h"

#include <map>
#include <optional>

#include "linalg/order.h"
#include "qubo/scores.h"

namespace qm {
namespace {

// The union of the lists, by the highest priority 1 − position / length and then by sᵢ(Y). A union
// short of the budget is filled from the ranking by sᵢ(Y).
Indices merge(const std::vector<Indices>& lists, Scores& on_data, Index budget) {
  std::map<Index, double> priorities;
  for (const Indices& list : lists) {
    for (Index place = 0; place < std::ssize(list); ++place) {
      double& priority = priorities[list[place]];
      priority =
          std::max(priority, 1 - static_cast<double>(place) / static_cast<double>(list.size()));
    }
  }
  std::map<double, Indices, std::greater<>> ties;
  for (const auto& [source, priority] : priorities) ties[priority].push_back(source);
  Indices unclear;
  for (const auto& entry : ties) {
    const Indices& tied = entry.second;
    std::copy_if(tied.begin(), tied.end(), std::back_inserter(unclear), [&](Index a) {
      return std::any_of(tied.begin(), tied.end(),
                         [&](Index b) { return a != b && on_data.are_close(a, b); });
    });
  }
  on_data.settle(unclear);

  const VectorF initial = on_data.all(0);
  Indices candidates;
  for (const auto& [priority, tied] : ties) {
    for (const Index place : top(initial(tied), std::ssize(tied)))
      candidates.push_back(tied[place]);
  }
  if (std::ssize(candidates) < budget) {
    for (const Index source : on_data.best(budget, 0)) {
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
  Scores on_data(gain, data, peak, seeds, scan, ridge);
  std::vector<Indices> lists{on_data.best(options.first_list, 0)};

  Screening screening;
  std::optional<Scores> on_residual;
  for (Index r = 0; r < options.rounds; ++r) {
    progress.report("Screening", static_cast<double>(r), static_cast<double>(options.rounds));
    Scores& scores = r == 0 ? on_data : on_residual.emplace(gain, data, peak, seeds, scan, ridge);
    ScreeningRound& round = screening.rounds.emplace_back();
    round.listed = scores.best(options.round_list, options.peak_weight);
    round.seed = best_unused(scores.best(r + 1, options.peak_weight), seeds);
    round.scores = scores.all(options.peak_weight);
    lists.push_back(round.listed);
    if (round.seed < 0) break;
    seeds.push_back(round.seed);
  }
  screening.candidates = merge(lists, on_data, options.budget);
  return screening;
}

}  // namespace qm

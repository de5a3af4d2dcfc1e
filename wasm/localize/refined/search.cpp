#include "localize/refined/search.h"

#include "linalg/order.h"

namespace qm {
namespace {

constexpr Index kMostSweeps = 6;

Configuration fitted(Posterior& posterior, Dipoles dipoles) {
  const double log_likelihood = posterior.fit(dipoles);
  return {std::move(dipoles), log_likelihood};
}

Dipoles with_best_addition(Posterior& posterior, Dipoles dipoles) {
  dipoles.push_back({top(posterior.scan(dipoles, std::ssize(dipoles)), 1).front()});
  return dipoles;
}

Configuration without_weakest(Posterior& posterior, const Dipoles& dipoles) {
  Configuration best{{}, -std::numeric_limits<double>::infinity()};
  for (Index d = 0; d < std::ssize(dipoles); ++d) {
    Configuration trial = fitted(posterior, without(dipoles, d));
    if (d == 0 || trial.log_likelihood > best.log_likelihood) best = std::move(trial);
  }
  return best;
}

}  // namespace

Configuration at_sources(Posterior& posterior, const Indices& sources, Index count) {
  Dipoles dipoles;
  for (const Index source : sources) dipoles.push_back({source});
  Configuration state = fitted(posterior, std::move(dipoles));
  while (std::ssize(state.dipoles) < count)
    state = fitted(posterior, with_best_addition(posterior, state.dipoles));
  while (std::ssize(state.dipoles) > count) state = without_weakest(posterior, state.dipoles);
  return state;
}

Configuration relocate(Posterior& posterior, Dipoles dipoles) {
  Configuration state = fitted(posterior, std::move(dipoles));
  const Index count = std::ssize(state.dipoles);
  Index settled = 0;
  for (Index step = 0; step < kMostSweeps * count && settled < count; ++step) {
    Index& source = state.dipoles[step % count].source;
    const Index best = top(posterior.scan(state.dipoles, step % count), 1).front();
    ++settled;
    if (best == source) continue;
    source = best;
    state.log_likelihood = posterior.fit(state.dipoles);
    settled = 1;
  }
  return state;
}

Configuration grow(Posterior& posterior, const Configuration& from) {
  return relocate(posterior, with_best_addition(posterior, from.dipoles));
}

Configuration optimize(Posterior& posterior, const Configuration& start, const Progress& progress) {
  const Index count = std::ssize(start.dipoles);
  Configuration best = relocate(posterior, start.dipoles);
  for (Index trade = 0; trade < count; ++trade) {
    progress.report("Relocating", static_cast<double>(trade), static_cast<double>(count));
    Configuration larger = fitted(posterior, with_best_addition(posterior, best.dipoles));
    // An addition that explains next to nothing shows that nothing is missing.
    if (larger.log_likelihood < best.log_likelihood + 5) break;
    larger = relocate(posterior, std::move(larger.dipoles));
    Configuration traded = relocate(posterior, without_weakest(posterior, larger.dipoles).dipoles);
    if (traded.log_likelihood < best.log_likelihood + 1) break;
    best = std::move(traded);
  }
  return best;
}

}  // namespace qm

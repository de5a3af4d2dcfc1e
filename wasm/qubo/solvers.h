// Three ways to minimise the QUBO.
#pragma once

#include <cstdint>
#include <limits>

#include "qubo/qubo.h"
#include "support/progress.h"

namespace qm {

enum class Solver : std::uint8_t { kFast, kPaper, kExact };

struct SolverOptions {
  Solver solver = Solver::kFast;
  Index reads = 1000;  // `paper`
  Index sweeps = 1000;
  Index fast_reads = 8;  // `fast`, for each source sought
  Index fast_steps = 100;
  bool record = false;  // keep the first read, step by step
};

struct AnnealingStep {
  double temperature = 0;
  double energy = 0;
  Indices support;
};

struct Solution {
  Indices support;  // places in the candidate list, ascending
  double energy = std::numeric_limits<double>::infinity();
  // No support of this many sources or fewer has a lower energy; 0 if no search showed that.
  Index proven_up_to = 0;
  std::vector<double> read_energies;
  std::vector<AnnealingStep> steps;

  // Keeps the state if it is the lowest so far, and returns its energy.
  double offer(const Qubo& qubo, Indices state) {
    const double state_energy = qubo.energy(state);
    if (state_energy < energy) {
      std::sort(state.begin(), state.end());
      support = std::move(state);
      energy = state_energy;
    }
    return state_energy;
  }
};

// Anneals with moves that suit a sparse support: relocate one source, add one, drop one. Each is a
// heat-bath draw over all candidates, so a swap never climbs the count penalty.
Solution anneal_by_relocation(const Qubo& qubo, const SolverOptions& options, std::uint32_t seed,
                              const Progress& progress);

// The Markov chain of D-Wave's simulated annealer, as the paper ran it: random spins, single flips
// in order, Metropolis acceptance, a geometric schedule, and the lowest final state.
Solution anneal_by_flips(const Qubo& qubo, const SolverOptions& options, std::uint32_t seed,
                         const Progress& progress);

// D-Wave's default range of inverse temperatures.
struct BetaRange {
  double hot;
  double cold;
};
BetaRange beta_range(const Ising& ising);

// The best of all supports with `smallest` to `largest` members.
Solution enumerate(const Qubo& qubo, Index smallest, Index largest, const Progress& progress);

// Step `step` of `steps` along a geometric path.
inline double geometric(double from, double to, Index step, Index steps) {
  if (steps == 1) return to;
  return from * std::pow(to / from, static_cast<double>(step) / static_cast<double>(steps - 1));
}

}  // namespace qm

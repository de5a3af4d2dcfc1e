// From whitened data to a selection: screen, build the QUBO, minimise it. This is the fast
// path; plain_method.h is the same method as the paper prints it.
#pragma once

#include "qubo/screening.h"
#include "qubo/solvers.h"

namespace qm {

// The defaults are the settings of section 4.4 of Ryou & Kim (2026), but for the solver.
struct QuboOptions {
  RidgeOptions ridge;
  ScreeningOptions screening;
  Index templates_per_round = 120;
  PenaltyOptions penalty;
  double coefficient_noise = 0;  // of an analogue annealer: see Qubo::add_noise
  SolverOptions solving;
};

struct Formulation {
  Screening screening;
  Qubo qubo;

  Indices sources_of(const Indices& support) const;
};

// The data as the method sees them, and their one wide product with the gain.
struct ScannedData {
  // `data` is rank × samples, with its peak in column `peak_column`.
  ScannedData(const Gain& gain, const Matrix& data, Index peak_column);

  Matrix y;  // ‖Y‖ = 1, so the energies are relative and nothing depends on the data's unit
  Index peak;
  ResidualScan scan;
};

Formulation formulate(const Gain& gain, ScannedData& data, Index count, const QuboOptions& options,
                      const Progress& progress);

Solution minimize(const Qubo& qubo, const QuboOptions& options, std::uint32_t seed,
                  const Progress& progress);

}  // namespace qm

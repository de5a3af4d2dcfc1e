// Quantum annealing of a small QUBO, by its whole state vector. With ħ = 1 and s from 0 to 1,
//
//   H(s) = −(1 − s) Σᵢ σᵢˣ + s E(z) / scale,
//
// where the scale is the largest coefficient of the Ising form, as an annealer's range would be.
#pragma once

#include "linalg/types.h"

namespace qm {

inline constexpr Index kMostQubits = 10;

class QuantumAnnealer {
 public:
  // E(z) = Σ aᵢzᵢ + Σ_{i<j} bᵢⱼzᵢzⱼ, with b symmetric and zero on its diagonal.
  QuantumAnnealer(const Vector& linear, const Matrix& couplings);

  // Bit i of a state is zᵢ.
  Index lowest_state() const;
  // The `count` lowest eigenvalues of H(s), ascending.
  Vector levels(double s, Index count) const;

  // Each column is one of `frames` evenly spaced moments, from s = 0 to 1.
  struct Run {
    Matrix on;      // qubits × frames: the probability that zᵢ is 1
    Vector chance;  // of the lowest state
  };
  // Solves i dψ/dt = H(t / duration) ψ from the ground state of H(0).
  Run anneal(double duration, Index frames) const;

 private:
  Index qubits_;
  Vector energies_;  // of each state, scaled
};

}  // namespace qm

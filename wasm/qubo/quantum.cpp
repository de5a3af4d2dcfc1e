#include "qubo/quantum.h"

#include <complex>

#include "linalg/dense.h"
#include "support/error.h"

namespace qm {
namespace {

using Amplitudes = std::vector<std::complex<double>>;

// The splitting's error in a probability is then under 10⁻³.
constexpr double kLongestTimeStep = 0.05;

bool has_bit(Index state, Index qubit) {
  return ((static_cast<std::size_t>(state) >> static_cast<std::size_t>(qubit)) & 1U) != 0;
}

Index states_of(Index qubits) {
  const std::size_t states = std::size_t{1} << static_cast<std::size_t>(qubits);
  return static_cast<Index>(states);
}

// exp(i θ Σ σˣ), one qubit at a time.
void mix(Amplitudes& state, Index qubits, double angle) {
  const double stay = std::cos(angle);
  const double flip = std::sin(angle);
  for (Index qubit = 0; qubit < qubits; ++qubit) {
    for (Index off = 0; off < std::ssize(state); ++off) {
      if (has_bit(off, qubit)) continue;
      const std::complex<double> a = state[off];
      std::complex<double>& b = state[off + states_of(qubit)];
      state[off] = {stay * a.real() - flip * b.imag(), stay * a.imag() + flip * b.real()};
      b = {stay * b.real() - flip * a.imag(), stay * b.imag() + flip * a.real()};
    }
  }
}

}  // namespace

QuantumAnnealer::QuantumAnnealer(const Vector& linear, const Matrix& couplings)
    : qubits_(linear.size()) {
  if (qubits_ < 1 || qubits_ > kMostQubits) {
    throw InputError("A quantum anneal is simulated for 1 to ", kMostQubits, " variables, not ",
                     qubits_, ". Keep fewer candidates.");
  }
  const double scale = std::max({(linear / 2 + couplings.rowwise().sum() / 4).cwiseAbs().maxCoeff(),
                                 couplings.cwiseAbs().maxCoeff() / 4, 1e-300});
  energies_.resize(states_of(qubits_));
  Vector z(qubits_);
  for (Index state = 0; state < energies_.size(); ++state) {
    for (Index i = 0; i < qubits_; ++i) z[i] = has_bit(state, i) ? 1 : 0;
    energies_[state] = z.dot(linear + couplings.lazyProduct(z) / 2) / scale;
  }
}

Index QuantumAnnealer::lowest_state() const {
  Index state = 0;
  energies_.minCoeff(&state);
  return state;
}

Vector QuantumAnnealer::levels(double s, Index count) const {
  Matrix hamiltonian = (s * energies_).asDiagonal();
  for (Index state = 0; state < energies_.size(); ++state) {
    for (Index qubit = 0; qubit < qubits_; ++qubit) {
      if (has_bit(state, qubit)) hamiltonian(state, state - states_of(qubit)) = s - 1;
    }
  }
  return eigenvalues(hamiltonian).head(std::min(count, energies_.size()));
}

// Strang's splitting: half of the transverse field, the problem, and the other half.
QuantumAnnealer::Run QuantumAnnealer::anneal(double duration, Index frames) const {
  Amplitudes state(energies_.size(), 1 / std::sqrt(static_cast<double>(energies_.size())));
  const auto spans = static_cast<double>(frames - 1);
  const auto per_frame = static_cast<Index>(std::ceil(duration / spans / kLongestTimeStep));
  const double steps = spans * static_cast<double>(per_frame);
  const double dt = duration / steps;
  const Index lowest = lowest_state();
  Run run{Matrix::Zero(qubits_, frames), Vector(frames)};
  for (Index frame = 0, step = 0; frame < frames; ++frame) {
    for (; step < frame * per_frame; ++step) {
      const double s = (static_cast<double>(step) + 0.5) / steps;
      mix(state, qubits_, (1 - s) * dt / 2);
      for (Index z = 0; z < energies_.size(); ++z)
        state[z] *= std::polar(1.0, -s * energies_[z] * dt);
      mix(state, qubits_, (1 - s) * dt / 2);
    }
    run.chance[frame] = std::norm(state[lowest]);
    for (Index z = 0; z < energies_.size(); ++z) {
      for (Index i = 0; i < qubits_; ++i)
        run.on(i, frame) += has_bit(z, i) ? std::norm(state[z]) : 0;
    }
  }
  return run;
}

}  // namespace qm

#include "qubo/qubo.h"

#include "linalg/order.h"
#include "support/random.h"

namespace qm {

Qubo::Qubo(Templates templates, Index target_count, const PenaltyOptions& options)
    : templates_(std::move(templates)), target_count_(target_count), linear_(data_terms()) {
  const double typical = median(data_terms().cwiseAbs());
  if (options.cardinality == Cardinality::kNone) {
    penalty_ = options.sparsity_factor * typical;
    linear_.array() += penalty_;
  } else {
    const auto k = static_cast<double>(target_count);
    penalty_ = options.count_factor * typical;
    linear_.array() += penalty_ * (1 - 2 * k);
    pair_penalty_ = static_cast<float>(2 * penalty_);
    penalty_offset_ = penalty_ * k * k;
  }
  couplings_.resize(round_up(size(), kRowStep), size());
  known_.resize(size());
}

VectorF Qubo::padded_linear() const {
  VectorF padded = VectorF::Constant(padded_size(), 1e30F);
  padded.head(size()) = linear_.cast<float>();
  return padded;
}

const float* Qubo::row(Index i) const {
  float* const b = couplings_.col(i).data();
  if (known_[i]) return b;
  const Index first_unknown = std::find(known_.begin(), known_.end(), false) - known_.begin();
  template_overlaps(templates_, i, first_unknown / kLanes, b);
  // Rows that are known lend their entries, which also keeps the matrix exactly symmetric.
  for (Index j = 0; j < size(); ++j) b[j] = known_[j] ? couplings_(i, j) : 2 * b[j] + pair_penalty_;
  b[i] = 0;
  std::fill(b + size(), b + padded_size(), 0.F);
  known_[i] = true;
  return b;
}

const MatrixF& Qubo::couplings() const {
  for (Index i = 0; i < size(); ++i) row(i);
  return couplings_;
}

double Qubo::energy(const Indices& support) const {
  Indices sorted = support;  // so that a support has one energy, to the last bit
  std::sort(sorted.begin(), sorted.end());
  double total = 0;
  for (std::size_t a = 0; a < sorted.size(); ++a) {
    total += linear_[sorted[a]];
    for (std::size_t b = 0; b < a; ++b) total += row(sorted[b])[sorted[a]];
  }
  return total;
}

void Qubo::add_noise(double share, std::uint32_t seed) {
  const Ising exact = to_ising(*this);
  const double field_size = share * exact.h.cwiseAbs().maxCoeff();
  const double coupling_size = share * exact.j.cwiseAbs().maxCoeff();
  Random random(seed, Stream::kHardware);
  // With s = 2z − 1, h s is 2h z and J sᵢsⱼ is 4J zᵢzⱼ − 2J (zᵢ + zⱼ), up to constants.
  for (Index i = 0; i < size(); ++i) {
    linear_[i] += 2 * field_size * random.normal();
    for (Index j = 0; j < i; ++j) {
      const double error = coupling_size * random.normal();
      couplings_(i, j) = couplings_(j, i) += static_cast<float>(4 * error);
      linear_[i] -= 2 * error;
      linear_[j] -= 2 * error;
    }
  }
}

Ising to_ising(const Qubo& qubo) {
  const Matrix j = qubo.couplings().topRows(qubo.size()).cast<double>() / 4;
  return {qubo.linear() / 2 + j.rowwise().sum(), j, qubo.linear().sum() / 2 + j.sum() / 2};
}

}  // namespace qm

// The QUBO over the candidates: section 3.5 of Ryou & Kim (2026), and its variants of section 4.4.
#pragma once

#include <cstdint>

#include "qubo/templates.h"

namespace qm {

enum class Cardinality : std::uint8_t {
  kSoft,   // + λ (Σz − k)², equation (17)
  kExact,  // the same QUBO, searched over supports of size k alone, equation (31)
  kNone,   // + γ Σz, equation (32)
};

struct PenaltyOptions {
  Cardinality cardinality = Cardinality::kSoft;
  double count_factor = 1.5;    // λ, over the median of |qᵢ|: equation (23)
  double sparsity_factor = 10;  // γ, over the same: equation (33)
};

// Equation (19): E(z) = Σ aᵢzᵢ + Σ_{i<j} bᵢⱼzᵢzⱼ, which is ‖Y − Σ zᵢFᵢ‖² + penalty less a constant.
// The couplings are computed a row at a time, when first asked for: relocation visits a fraction of
// the candidates, and the whole matrix costs 40% as much as the solve's wide product.
class Qubo {
 public:
  // Rows are padded with zeros to a multiple of this, so that solvers need no remainder loops.
  static constexpr Index kRowStep = 16;

  Qubo(Templates templates, Index target_count, const PenaltyOptions& options);

  Index size() const { return linear_.size(); }
  Index padded_size() const { return couplings_.rows(); }
  Index target_count() const { return target_count_; }
  double penalty() const { return penalty_; }  // λ or γ
  // The constant left out of E, beside ‖Y‖².
  double penalty_offset() const { return penalty_offset_; }
  const Vector& data_terms() const { return templates_.data_terms; }

  const Vector& linear() const { return linear_; }  // a, equation (20)
  // a in single precision, with an unreachable cost in the padding.
  VectorF padded_linear() const;
  const float* row(Index i) const;   // bᵢ· of equation (21), with bᵢᵢ = 0
  const MatrixF& couplings() const;  // every row: padded_size × size
  double energy(const Indices& support) const;

  // Gives each hᵢ and Jᵢⱼ of the Ising form a Gaussian error, whose σ is this share of the largest
  // of its kind. An analogue annealer's errors are so, since it scales those to its range.
  void add_noise(double share, std::uint32_t seed);

 private:
  Templates templates_;
  Index target_count_;
  double penalty_ = 0;
  double penalty_offset_ = 0;
  float pair_penalty_ = 0;
  Vector linear_;
  mutable MatrixF couplings_;
  mutable std::vector<bool> known_;
};

// E = Σ hᵢsᵢ + Σ_{i<j} Jᵢⱼsᵢsⱼ + offset, with z = (1 + s) / 2.
struct Ising {
  Vector h;
  Matrix j;  // symmetric
  double offset = 0;
};
Ising to_ising(const Qubo& qubo);

}  // namespace qm

// The probability of a set of dipoles given the compressed response. In each column,
//
//   x = Σᵢ aᵢ (Gᵢ Oᵢ θᵢ + Δᵢ δᵢ) + noise,   θᵢ, δᵢ ~ N(0, I).
//
// aᵢ is the source's strength. Oᵢ holds its moment near the normal. Δᵢ is how its field changes
// when it, or the head, is displaced by the expected error: a term that grows with the source's
// strength, and keeps a second dipole from being spent on it. θ and δ are integrated out.
#pragma once

#include <map>

#include "localize/refined/compression.h"

namespace qm {

struct Dipole {
  Index source = 0;
  double strength = 0;
  Vec3 orientation = Vec3::Zero();
};
using Dipoles = std::vector<Dipole>;

class Posterior {
 public:
  Posterior(const Model& model, const Compressed& compressed, const RefinedOptions& options);

  // Sets each dipole's strength and orientation to what the data support, and returns the log
  // likelihood ratio of these dipoles to none.
  double fit(Dipoles& dipoles);

  // For every source, the log likelihood (up to a constant) of having dipole `moving` there and the
  // others where they are. A `moving` past the last is a new dipole. It keeps the share `slack`
  // of its present Δ, which is right only near where it is: a search that kept any could cycle.
  VectorF scan(const Dipoles& dipoles, Index moving, double slack = 0);

  // The residual's energy in the leading patterns over what noise would leave there; at least 1.
  double misfit(const Dipoles& dipoles);

 private:
  // A dipole's six columns at unit strength, Gᵢ Oᵢ and Δᵢ, and their products with every source.
  struct Site {
    Matrix columns;
    Blocks overlaps;
  };
  Site& site_of(const Dipole& dipole);
  Matrix field_slopes(Index source, const Vec3& orientation) const;
  Matrix weighted_block(Index source) const;
  Matrix design(const Dipoles& dipoles);
  Blocks in_prior_axes(const Matrix& columns) const;

  const Model* model_;
  double spread_;
  double displacement_;
  Vector weights_;                         // √precision
  Matrix data_;                            // weighted
  const std::vector<LanesMat>* to_prior_;  // (diag(sᵢ) Vᵢᵀ Oᵢ)ᵀ, by panel
  std::vector<LanesSym> grams_;            // (Gᵢ Oᵢ)ᵀ (Gᵢ Oᵢ), weighted
  Blocks projections_;                     // (Gᵢ Oᵢ)ᵀ X
  double first_strength_ = 0;              // of a typical source that would explain all the data
  std::map<Index, Site> sites_;
};

}  // namespace qm

// The probability of a set of dipoles given the compressed response. In each column,
//
//   x = Σᵢ aᵢ (Gᵢ Oᵢ θᵢ + Δᵢ δᵢ) + noise,   θᵢ, δᵢ ~ N(0, I).
//
// aᵢ is the source's strength. Oᵢ holds its moment near the normal and, once it is fitted, to one
// direction for all columns, so that one turning dipole cannot stand for two sources. Δᵢ is how its
// field changes when it is displaced or spread out by the expected error: a term that grows with
// the source's strength, and keeps a second dipole from being spent on it. θ and δ are integrated
// out.
#pragma once

#include <map>

#include "localize/refined/compression.h"

namespace qm {

inline constexpr float kImpossible = -1e30F;  // as a log likelihood

struct Dipole {
  Index source = 0;
  double strength = 0;
  Vec3 orientation = Vec3::Zero();
  Mat3 hold = Mat3::Identity();  // the factor of Oᵢ that keeps it from turning
  Vector course;                 // its size in each column, of unit length
};
using Dipoles = std::vector<Dipole>;

inline Dipoles without(Dipoles dipoles, Index d) {
  dipoles.erase(dipoles.begin() + d);
  return dipoles;
}

class Posterior {
 public:
  Posterior(const Model& model, const Compressed& compressed, const RefinedOptions& options);

  // Sets each dipole's strength, orientation and course to what the data support, and returns the
  // log likelihood ratio of these dipoles to none.
  double fit(Dipoles& dipoles);

  // For every source, the log likelihood (up to a constant) of having dipole `moving` there,
  // free to turn and without its Δ, and the others where they are. A `moving` past the last is a
  // new dipole. The dipoles must have been fitted together.
  VectorF scan(const Dipoles& dipoles, Index moving);

  // The columns aᵢ Gᵢ Oᵢ and aᵢ Δᵢ of each dipole, side by side and whitened.
  Matrix design(const Dipoles& dipoles);

 private:
  // A source's columns at unit strength, and their products with every source.
  struct Site {
    Matrix columns;
    Blocks overlaps;
  };
  Site& site_of(Index source);
  VectorF scan_anew(const Dipoles& dipoles, Index moving);
  // (Gᵢ Oᵢ)ᵀ X for every source, where X is in the patterns.
  Blocks in_prior_axes(const Matrix& columns) const;

  const Model* model_;
  const ColumnNoise* noise_;
  double spread_;
  double turning_;
  double displacement_;
  Matrix data_;                            // whitened
  const std::vector<LanesMat>* to_prior_;  // (diag(sᵢ) Vᵢᵀ Oᵢ)ᵀ, by panel
  std::vector<LanesSym> grams_;            // (Gᵢ Oᵢ)ᵀ (Gᵢ Oᵢ), whitened
  Blocks projections_;                     // (Gᵢ Oᵢ)ᵀ X, whitened
  double first_strength_ = 0;              // of a typical source that would explain all the data
  std::map<Index, Site> sites_;
  std::map<Indices, VectorF> scans_;  // by the moving dipole and the sources
};

}  // namespace qm

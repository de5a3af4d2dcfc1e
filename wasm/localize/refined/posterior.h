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

inline constexpr float kImpossible = -1e30F;  // as a log likelihood

struct Dipole {
  Index source = 0;
  double strength = 0;
  Vec3 orientation = Vec3::Zero();
};
using Dipoles = std::vector<Dipole>;

inline Dipoles without(Dipoles dipoles, Index d) {
  dipoles.erase(dipoles.begin() + d);
  return dipoles;
}

// One dipole's part of the problem, with the others held.
struct Isolated {
  Matrix column;   // the data along its time course, weighted, less the others' fields
  Matrix others;   // Q: those fields as noise, whose precision is I − Q Qᵀ
  Vector weights;  // of the patterns
  double strength = 0;
  double spread = 0;
  double displacement = 0;  // m
  double misfit = 1;
};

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

  // The log likelihood ratio of one more dipole at each source, if it shows in just one of these
  // columns, each with its prior probability. The others keep the fields that they were fitted.
  VectorF scan_alternatives(const Dipoles& dipoles, const Matrix& columns,
                            const VectorF& log_priors);
  // The weights that mix those columns into the one in which a dipole at `source` would show.
  Vector mix_alternatives(const Dipoles& dipoles, Index source, const Matrix& columns,
                          const VectorF& log_priors);
  // What the others' fields leave of any samples, in the leading patterns, weighted.
  Matrix unexplained(const Dipoles& dipoles, const Matrix& samples);
  Matrix weigh(const Matrix& columns) const;
  // How dipole d's field is spread over the compressed columns: a unit vector.
  Vector course_of(const Dipoles& dipoles, Index d);
  Isolated isolate(const Dipoles& dipoles, Index d);

  // The residual's energy in the leading patterns over what noise would leave there; at least 1.
  double misfit(const Dipoles& dipoles);

 private:
  // A dipole's six columns at unit strength, Gᵢ Oᵢ and Δᵢ, and their products with every source.
  struct Site {
    Matrix columns;
    Blocks overlaps;
  };
  // Fixed dipoles as noise, whose precision is I − Q Qᵀ.
  struct Held {
    Matrix basis;       // Q
    Matrix from_sites;  // from the overlaps with their sites to those with Q
  };
  // `mixing` combines the dipoles' columns into those that are held.
  Held hold(const Dipoles& dipoles, const Matrix& mixing);
  Held hold_fields(const Dipoles& dipoles);
  // score(N, b) for each panel: the sources' Gram matrices and projections, less what is held.
  template <class Score>
  VectorF score_all(const Dipoles& dipoles, const Held& held, const Matrix& data,
                    const Blocks& projections, Score score);
  Matrix coefficients(const Dipoles& dipoles);
  Site& site_of(const Dipole& dipole);
  Matrix design(const Dipoles& dipoles);
  Blocks in_prior_axes(const Matrix& columns) const;

  const Model* model_;
  double spread_;
  double displacement_;
  Vector weights_;                         // √precision
  Matrix data_;                            // weighted
  const std::vector<LanesMat>* to_prior_;  // (diag(sᵢ) Vᵢᵀ Oᵢ)ᵀ, by panel
  const VectorF* faint_log_priors_;        // by source
  std::vector<LanesSym> grams_;            // (Gᵢ Oᵢ)ᵀ (Gᵢ Oᵢ), weighted
  Blocks projections_;                     // (Gᵢ Oᵢ)ᵀ X
  double typical_size_ = 0;                // of a weighted field
  double first_strength_ = 0;              // of a typical source that would explain all the data
  std::map<Index, Site> sites_;
};

}  // namespace qm

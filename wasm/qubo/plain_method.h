// Section 3 of Ryou & Kim (2026) as it is printed, with the numbers of its equations. Read this
// first. The other files of this folder compute the same far faster, and
// tests/core/plain_method_test.cpp checks that they agree with it.
#pragma once

#include "qubo/pipeline.h"

namespace qm {

class PlainMethod {
 public:
  // The whitened gain, and Y: the whitened window, whose field is strongest in column `peak`.
  PlainMethod(const Gain& gain, Matrix data, Index peak, Index target_count,
              const QuboOptions& options);

  // Section 3.3: the candidate set 𝒞, best first.
  Indices screen() const;

  // Section 3.4: the template Fᵢ of each candidate, in the shape of Y.
  std::vector<Matrix> templates(const Indices& candidates) const;

  // Section 3.5. `support` lists the candidates whose zᵢ is 1.
  double objective(const std::vector<Matrix>& templates, const Indices& support) const;
  // The same objective, less a constant, as Σ aᵢzᵢ + Σ_{i<j} bᵢⱼzᵢzⱼ: equation (19).
  struct Coefficients {
    Vector a;
    Matrix b;
  };
  Coefficients coefficients(const std::vector<Matrix>& templates) const;

 private:
  Matrix fit(const Indices& groups, const Matrix& target) const;
  VectorF scores(const Indices& groups, const Matrix& residual) const;
  Matrix residual_after(const Indices& seeds) const;
  Vector data_terms(const std::vector<Matrix>& templates) const;
  double penalty_weight(const std::vector<Matrix>& templates) const;

  const Gain* gain_;
  Matrix y_;
  Index peak_;
  Index k_;
  QuboOptions options_;
};

}  // namespace qm

// Residual-aware sensor-space templates: section 3.4 of Ryou & Kim (2026).
#pragma once

#include "qubo/ridge.h"

namespace qm {

// Candidate i's template is Fᵢ = Uᵢ Cᵢ, equation (15). It is never formed: only its inner products
// are needed.
struct Templates {
  Blocks basis;         // Uᵢ
  Blocks coefficients;  // Cᵢᵀ: samples × 3
  Vector data_terms;    // qᵢ = ‖Fᵢ‖² − 2⟨Y, Fᵢ⟩, equation (22)
};

// Equations (12) to (14). In each of `rounds` rounds, those of the best `per_round` candidates that
// have no template yet keep their fit to the current residual. The rest are fitted to the last one.
Templates make_templates(Gain candidates, const Matrix& data, Index rounds, Index per_round,
                         const RidgeOptions& ridge);

// ⟨Fᵢ, Fⱼ⟩ = Σ (UᵢᵀUⱼ) ∘ (Cᵢ Cⱼᵀ) for the candidates j from that panel on, into out[j].
void template_overlaps(const Templates& templates, Index i, Index first_panel, float* out);

}  // namespace qm

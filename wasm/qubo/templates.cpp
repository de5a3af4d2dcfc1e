#include "qubo/templates.h"

#include "linalg/order.h"
#include "linalg/residual_scan.h"
#include "qubo/screening.h"

namespace qm {
namespace {

struct Fits {
  Blocks coefficients;  // diag(d) UᵢᵀR
  VectorF reductions;
};

Fits fit_each(const Gain& gain, const Matrix& data, const Indices& seeds, ResidualScan& scan,
              const RidgeOptions& ridge) {
  Fits fits{Blocks(gain.sources(), data.cols()), VectorF(gain.basis.panels() * kLanes)};
  const Matrix joint = fit_jointly(gain, seeds, data, ridge).coefficients;
  scan.for_each_panel(seeds, joint, [&](Index p, ConstPanel residual) {
    const Lanes3 d = shrinkage(gain, p, ridge);
    std::transform(residual.begin(), residual.end(), fits.coefficients.panel(p).begin(),
                   [&d](const Lanes3& sample) { return d * sample; });
    store(&fits.reductions[p * kLanes], energy_reduction(d, row_energies(residual)));
  });
  fits.reductions.conservativeResize(gain.sources());
  return fits;
}

Vector data_terms(const Blocks& coefficients, const Blocks& projections) {
  VectorF terms(coefficients.panels() * kLanes);
  for (Index p = 0; p < coefficients.panels(); ++p) {
    Lanes total{};
    for (Index t = 0; t < coefficients.rows(); ++t) {
      const Lanes3& c = coefficients.panel(p)[t];
      total += dot(c, c - projections.panel(p)[t] * splat(2));
    }
    store(&terms[p * kLanes], total);
  }
  return terms.head(coefficients.count()).cast<double>();
}

}  // namespace

Templates make_templates(Gain candidates, const Matrix& data, Index rounds, Index per_round,
                         const RidgeOptions& ridge) {
  const Index count = candidates.sources();
  ResidualScan scan(candidates, data);
  Blocks kept(count, data.cols());
  std::vector<bool> assigned(count);
  Indices seeds;
  for (Index round = 0; round <= rounds; ++round) {
    const Fits fits = fit_each(candidates, data, seeds, scan, ridge);
    const bool last = round == rounds;
    for (const Index i : last ? first_indices(count) : top(fits.reductions, per_round)) {
      if (assigned[i]) continue;
      assigned[i] = true;
      for (Index t = 0; t < data.cols(); ++t) kept.set_row(i, t, fits.coefficients.row(i, t));
    }
    if (!last) seeds.push_back(best_unused(top(fits.reductions, round + 1), seeds));
  }
  Vector terms = data_terms(kept, scan.projections());
  return {std::move(candidates.basis), std::move(kept), std::move(terms)};
}

void template_overlaps(const Templates& templates, Index i, Index first_panel, float* out) {
  const auto with_own = [&](const Blocks& blocks) {
    return project(blocks, Factor(blocks.block(i)), first_panel);
  };
  const Blocks space = with_own(templates.basis);
  const Blocks time = with_own(templates.coefficients);
  for (Index p = first_panel; p < space.panels(); ++p) {
    const ConstPanel in_space = space.panel(p);
    const ConstPanel in_time = time.panel(p);
    // Summed in an order that swapping i and j leaves alone, so ⟨Fᵢ, Fⱼ⟩ is ⟨Fⱼ, Fᵢ⟩ to the bit.
    const LanesMat m{in_space[0] * in_time[0], in_space[1] * in_time[1], in_space[2] * in_time[2]};
    store(out + p * kLanes,
          (m.x.x + m.y.y + m.z.z) + ((m.x.y + m.y.x) + (m.x.z + m.z.x) + (m.y.z + m.z.y)));
  }
}

}  // namespace qm

#include "qubo/pipeline.h"

#include "linalg/dense.h"
#include "support/error.h"

namespace qm {
namespace {

// Enumeration always covers this many sources, since that takes only milliseconds.
constexpr Index kCheapToProve = 3;

// Apart from the peak, the method sees the data only through YYᵀ. A window with more samples than
// dimensions shrinks to its peak, in column 0, and a square root of the rest.
Matrix shorten(const Matrix& data, Index peak) {
  Matrix rest = data;
  rest.col(peak).setZero();
  const auto [squares, vectors] = spectrum(outer(rest, rest));
  Matrix shortened(data.rows(), data.rows() + 1);
  shortened << data.col(peak), vectors * squares.cwiseMax(0).cwiseSqrt().asDiagonal();
  return shortened;
}

Matrix of_unit_size(const Matrix& data) { return data * (1 / data.norm()); }

bool is_long(const Matrix& data) { return data.cols() > data.rows() + 1; }

}  // namespace

ScannedData::ScannedData(const Gain& gain, const Matrix& data, Index peak_column)
    : y(of_unit_size(is_long(data) ? shorten(data, peak_column) : data)),
      peak(is_long(data) ? 0 : peak_column),
      scan(gain, y, ResidualScan::Precision::kSketch) {}

Indices Formulation::sources_of(const Indices& support) const {
  Indices sources;
  for (const Index variable : support) sources.push_back(screening.candidates[variable]);
  return sources;
}

Formulation formulate(const Gain& gain, ScannedData& data, Index count, const QuboOptions& options,
                      const Progress& progress) {
  const Index available = std::min(options.screening.budget, gain.sources());
  if (count > available) {
    throw InputError("Cannot select ", count, " sources from ", available,
                     " candidates. Ask for fewer sources, or raise the number of candidates.");
  }
  Screening screening =
      screen(gain, data.y, data.peak, data.scan, options.ridge, options.screening, progress);
  Templates templates = make_templates(gain.subset(screening.candidates), data.y, count,
                                       options.templates_per_round, options.ridge);
  return {std::move(screening), Qubo(std::move(templates), count, options.penalty)};
}

Solution minimize(const Qubo& qubo, const QuboOptions& options, std::uint32_t seed,
                  const Progress& progress) {
  const Index k = qubo.target_count();
  if (options.penalty.cardinality == Cardinality::kExact) return enumerate(qubo, k, k, progress);
  switch (options.solving.solver) {
    case Solver::kExact:
      return enumerate(qubo, 0, std::max(k, kCheapToProve), progress);
    case Solver::kPaper:
      return anneal_by_flips(qubo, options.solving, seed, progress);
    case Solver::kFast:
      break;
  }
  return anneal_by_relocation(qubo, options.solving, seed, progress);
}

}  // namespace qm

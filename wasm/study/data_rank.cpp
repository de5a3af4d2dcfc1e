#include "study/data_rank.h"

#include "linalg/dense.h"
#include "localize/whitener.h"

namespace qm {
namespace {

constexpr double kEmpty = 1e-5;      // of the largest eigenvalue
constexpr double kRounding = 1e-13;  // what single precision leaves in an empty direction
// Filtered data run out of dimensions too, but gradually: their eigenvalues never fall this much.
constexpr double kFall = 1e3;
// Data with fewer dimensions than this are a simulation without noise.
constexpr Index kLeastRank = 10;

std::optional<Index> rank_of(const Vector& values, Index samples, std::optional<Index> stated) {
  const auto falls = [&](Index rank, double factor) {
    // A few samples span no more than their number, less their means.
    return rank < values.size() && rank < samples * 9 / 10 && values[rank] < kEmpty * values[0] &&
           values[rank - 1] > factor * std::max(values[rank], kRounding * values[0]);
  };
  if (stated && falls(*stated, 10)) return stated;
  for (Index rank = kLeastRank; rank < values.size(); ++rank) {
    if (falls(rank, kFall)) return rank;
  }
  return std::nullopt;
}

}  // namespace

Matrix empty_directions(const std::vector<Channel>& channels, bool meg, const Matrix& samples,
                        const Matrix& removed, std::optional<Index> stated) {
  const Indices rows =
      channels_where(channels, [meg](const Channel& c) { return c.is_meg() == meg; });
  if (rows.empty() || samples.cols() == 0) return {samples.rows(), 0};
  const Vector shrink = type_scales(channels, samples.rowwise().squaredNorm()).cwiseInverse()(rows);
  const Matrix scaled = shrink.asDiagonal() * samples(rows, Eigen::indexing::all);
  const auto [values, vectors] = spectrum(outer(scaled, scaled));
  const std::optional<Index> rank = rank_of(values, samples.cols(), stated);
  if (!rank) return {samples.rows(), 0};

  Matrix directions = Matrix::Zero(samples.rows(), vectors.cols() - *rank);
  directions(rows, Eigen::indexing::all) =
      shrink.asDiagonal() * vectors.rightCols(directions.cols());
  // A projector that was applied with other channels leaves a direction a little off its own.
  constexpr double kNewDirection = 0.01;
  const Matrix rest = without(removed, thin_svd(directions).u);
  const auto [squares, axes] = spectrum(inner(rest, rest));
  const Index count = (squares.array() > kNewDirection * kNewDirection).count();
  return times(rest, axes.leftCols(count)).colwise().normalized();
}

}  // namespace qm

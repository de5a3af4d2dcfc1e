#include "localize/whitener.h"

#include "head/name_index.h"
#include "linalg/blocks.h"
#include "linalg/dense.h"
#include "linalg/order.h"
#include "support/error.h"

namespace qm {
namespace {

// Eigenvalues under kFloor of the largest are rounding. A fall by kCliff from one to the next, down
// to under kFaint of the largest, is where Maxwell filtering or ICA cut the rank.
constexpr double kFloor = 1e-11;
constexpr double kCliff = 1e3;
constexpr double kFaint = 1e-5;

Index find_rank(const Vector& eigenvalues, std::optional<Index> wanted) {
  Index usable = 0;
  while (usable < eigenvalues.size() && eigenvalues[usable] > kFloor * eigenvalues[0]) ++usable;
  if (wanted && *wanted > usable) {
    throw InputError("A rank of ", *wanted,
                     " was asked for, but the projected covariance has only ", usable,
                     " dimensions. Ask for that many or fewer.");
  }
  if (wanted) return *wanted;
  for (Index r = 1; r < usable; ++r) {
    if (eigenvalues[r - 1] > kCliff * eigenvalues[r] && eigenvalues[r] < kFaint * eigenvalues[0])
      return r;
  }
  return usable;
}

}  // namespace

Matrix Whitener::whiten(const Matrix& sensor_data) const {
  return inner_float(to_white, sensor_data);
}
Matrix Whitener::unwhiten(const Matrix& white) const { return inner_float(to_sensors, white); }

Matrix projected_directions(const std::vector<Channel>& channels,
                            const std::vector<Projector>& projectors) {
  constexpr double kIndependent = 0.01;
  Matrix vectors(std::ssize(channels), 0);
  for (const Projector& projector : projectors) {
    const NameIndex index(projector.channels);
    Matrix restricted = Matrix::Zero(vectors.rows(), projector.vectors.cols());
    for (Index c = 0; c < restricted.rows(); ++c) {
      if (const auto row = index.find(channels[c].name))
        restricted.row(c) = projector.vectors.row(*row);
    }
    for (auto vector : restricted.colwise()) vector.normalize();
    vectors.conservativeResize(Eigen::NoChange, vectors.cols() + restricted.cols());
    vectors.rightCols(restricted.cols()) = restricted;
  }
  return thin_svd(vectors, kIndependent).u;
}

Vector type_scales(const std::vector<Channel>& channels, const Vector& variances) {
  Vector scales = Vector::Ones(variances.size());
  for (const ChannelType type :
       {ChannelType::kMagnetometer, ChannelType::kGradiometer, ChannelType::kEeg}) {
    const Indices same = channels_of_type(channels, type);
    if (same.empty()) continue;
    const double typical = std::sqrt(median(variances(same)));
    if (typical > 0) scales(same).setConstant(typical);
  }
  return scales;
}

Whitener make_whitener(const std::vector<Channel>& channels, const Matrix& covariance,
                       const Matrix& projected, const WhitenerOptions& options) {
  const Index size = std::ssize(channels);
  const Vector scales = type_scales(channels, covariance.diagonal());
  const auto shrink = scales.cwiseInverse().eval();
  const Matrix scaled = shrink.asDiagonal() *
                        without(projected, without(projected, covariance).transpose()) *
                        shrink.asDiagonal();

  Whitener whitener;
  Matrix patterns(size, 0);
  Vector deviations;
  for (const bool meg : {true, false}) {
    const Indices block =
        channels_where(channels, [meg](const Channel& c) { return c.is_meg() == meg; });
    if (block.empty()) continue;
    const auto [values, vectors] = spectrum(scaled(block, block));
    const Index rank = find_rank(values, patterns.cols() == 0 ? options.rank : std::nullopt);
    (meg ? whitener.meg_rank : whitener.eeg_rank) = rank;
    patterns.conservativeResizeLike(Matrix::Zero(size, patterns.cols() + rank));
    patterns(block, Eigen::indexing::lastN(rank)) = vectors.leftCols(rank);
    deviations.conservativeResize(patterns.cols());
    deviations.tail(rank) = values.head(rank).cwiseSqrt();
  }
  if (patterns.cols() < 3) {
    throw InputError("The noise covariance has a rank of ", patterns.cols(),
                     " on these channels, which is too little to localize with. Use more channels, "
                     "or another covariance.");
  }
  whitener.to_white =
      without(projected, shrink.asDiagonal() * patterns * deviations.cwiseInverse().asDiagonal());
  whitener.to_sensors = (scales.asDiagonal() * patterns * deviations.asDiagonal()).transpose();
  // Symmetric in the scaled channels, so a seed's noise does not depend on the eigenvectors' signs.
  whitener.noise_root = inner_float(patterns.transpose(), whitener.to_sensors);
  return whitener;
}

}  // namespace qm

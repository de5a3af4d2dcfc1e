#include "io/fif/codes.h"
#include "io/fif/info.h"
#include "io/fif/readers.h"

namespace qm::io::fif {

Covariance read_covariance(const Block& block) {
  Covariance covariance{
      .channels = block.require(tag::kRowNames, "the covariance's channels").names(),
      .bads = read_bad_channels(block),
      .projectors = read_projectors(block)};
  const int freedom = block.integer_or(tag::kCovarianceFreedom, 0);
  if (freedom > 0 && freedom < std::numeric_limits<int>::max()) covariance.samples = freedom + 1;
  const Index size = std::ssize(covariance.channels);
  if (size == 0 || block.integer_or(tag::kCovarianceSize, 0) != size) {
    throw damaged("the covariance does not match its channels");
  }

  const Tag* full = block.find(tag::kCovariance);
  if (full != nullptr && full->is_sparse()) {
    covariance.matrix = full->sparse_square(size);
    return covariance;
  }
  covariance.diagonal = full == nullptr;
  const Numbers values =
      (full != nullptr ? *full : block.require(tag::kCovarianceDiagonal, "the covariance"))
          .numbers();
  covariance.matrix = Matrix::Zero(size, size);
  Index next = 0;
  for (Index r = 0; r < size; ++r) {
    for (Index c = covariance.diagonal ? r : 0; c <= r; ++c) {
      covariance.matrix(r, c) = covariance.matrix(c, r) = values[next++];
    }
  }
  return covariance;
}

}  // namespace qm::io::fif

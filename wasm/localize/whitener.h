#pragma once

#include "head/recording.h"

namespace qm {

struct WhitenerOptions {
  // Of MEG where it is used, and otherwise of EEG. Found from the eigenvalues if not given.
  std::optional<Index> rank;
};

struct Whitener {
  Matrix to_white;    // W, projectors included: channels × rank, so that whitened data are WᵀY
  Matrix to_sensors;  // rank × channels: its transpose takes whitened data back to projected ones
  Matrix noise_root;  // channels × channels: its transpose colours white noise as the covariance
  Index meg_rank = 0;
  Index eeg_rank = 0;

  Index rank() const { return to_white.cols(); }
  Matrix whiten(const Matrix& sensor_data) const;
  Matrix unwhiten(const Matrix& white) const;
};

// An orthonormal basis of what the projectors remove from these channels: channels × directions.
Matrix projected_directions(const std::vector<Channel>& channels,
                            const std::vector<Projector>& projectors);

// For each channel, the median standard deviation of its type. Teslas, teslas per metre and volts
// differ by eight orders of magnitude, so everything is divided by this before a factorisation.
Vector type_scales(const std::vector<Channel>& channels, const Vector& variances);

// Projects the covariance, and whitens MEG and EEG as separate blocks: MNE's `compute_whitener`
// with `pca=True`, up to a rotation.
Whitener make_whitener(const std::vector<Channel>& channels, const Matrix& covariance,
                       const Matrix& projected, const WhitenerOptions& options);

}  // namespace qm

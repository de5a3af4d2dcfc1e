// The noise covariance of one epoch, from the single epochs' baselines.
#pragma once

#include "preprocess/epochs.h"

namespace qm {

class Baselines {
 public:
  // `info` has its final bad channels and low-pass. At most `epochs` are added, in order of time.
  Baselines(const MeasurementInfo& info, const EpochShape& shape, Index epochs);

  void add(const Epoch& epoch, const MatrixF& values);

  // Of the MEG and the EEG as separate blocks; a bad channel has only its variance. Directions in
  // which `surveyed` (all channels × samples) has nothing stay empty, so that the rank shows. There
  // is none if the baselines are too short, or hold no noise.
  std::optional<Covariance> covariance(const Matrix& surveyed) const;

 private:
  std::optional<Matrix> block_of(const Indices& places, const Matrix& surveyed) const;

  const MeasurementInfo* info_;
  Index length_;  // of a baseline
  Index step_ = 1;
  Indices rows_;       // the MEG and EEG channels
  MatrixF samples_;    // those × samples, of which `bounds_.back()` are filled
  Indices bounds_{0};  // where each epoch's samples start, and the last one's end
  Index skipped_ = 0;  // since the last sample that was taken
  Index seen_until_ = 0;
};

}  // namespace qm

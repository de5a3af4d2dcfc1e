// Rejection of epochs by their peak-to-peak size.
#pragma once

#include <map>

#include "head/recording.h"
#include "linalg/blocks.h"

namespace qm {

using Thresholds = std::map<ChannelType, double>;

// The MEG and EEG channels that are not bad.
Indices good_sensors(const MeasurementInfo& info);

// What the projectors and the EEG's average reference remove from these channels, which are all MEG
// or all EEG: channels × directions.
Matrix directions_removed_from(const std::vector<Channel>& channels,
                               const std::vector<Projector>& projectors);

// Measures the good MEG, EEG and EOG channels as the study will see them: after the projectors, and
// against the average reference.
class PeakToPeak {
 public:
  explicit PeakToPeak(const MeasurementInfo& info);

  const Indices& rows_of(ChannelType type) { return rows_[type]; }
  // For all channels, and zero for those that take no part.
  VectorF of(const MatrixF& epoch) const;
  Matrix of(const std::vector<MatrixF>& epochs) const;  // channels × epochs

 private:
  // MEG, EEG and EOG are projected apart, since rounding would otherwise let volts into teslas.
  struct Group {
    Indices rows;
    Factor directions;  // U
    Factor back;        // Uᵀ
  };

  static void measure(const Group& group, const MatrixF& epoch, VectorF& sizes);

  std::vector<Group> groups_;
  std::map<ChannelType, Indices> rows_;
};

// For each type, a multiple of the median over the epochs of their largest channel. It holds while
// over a quarter of the epochs are clean.
Thresholds find_thresholds(const MeasurementInfo& info, const std::vector<MatrixF>& epochs);

// The channel whose own fault would cost most of the epochs, if there is one. `given` is empty
// where the thresholds are yet to be found.
std::optional<Index> find_spoiler(const MeasurementInfo& info, const std::vector<MatrixF>& epochs,
                                  const Thresholds& given);

}  // namespace qm

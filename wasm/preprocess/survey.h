// A first look at some epochs from all over the recording, which finds the bad channels.
#pragma once

#include "preprocess/epochs.h"
#include "preprocess/rejection.h"

namespace qm {

struct Survey {
  std::vector<MatrixF> epochs;  // with zero for NaN
  Indices with_gaps;            // the channels that hold NaN where most others do not
  // All channels × samples from all over those epochs, each epoch about its mean.
  Matrix samples;
};

Survey survey_epochs(FilteredRaw& filtered, const std::vector<Epoch>& epochs,
                     const EpochShape& shape, const Progress& progress);

// Adds them to `info.bads`, but for those that are to be kept, and returns what was found.
Diagnostics mark_bad_channels(const Survey& survey, const AveragingOptions& options,
                              MeasurementInfo& info);

// The channels in which an epoch holds NaN or infinity, among these.
Indices rows_with_gaps(const MatrixF& epoch, const Indices& rows);

}  // namespace qm

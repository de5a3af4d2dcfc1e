// Where the epochs lie, and how they are cut from the filtered recording.
#pragma once

#include "preprocess/average.h"
#include "preprocess/filtered_raw.h"

namespace qm {

// What all epochs share.
struct EpochShape {
  Index offset = 0;  // of the first sample from the event's
  Index length = 0;
  double first_time = 0;  // s
  Index baseline = 0;     // the samples up to and with time zero; none unless some precede it
  bool subtracts_baseline = false;
};

// Times go to the nearest sample, as in `mne.Epochs`. Stored epochs are cropped to them.
EpochShape shape_epochs(const Raw& raw, std::optional<double> from, std::optional<double> to);

struct Epoch {
  Index first = 0;  // sample
  Index event = 0;  // a place among the tallies
};

// The epochs of the tallies' events, in order of time. Those that reach outside a segment or into a
// bad span are only counted.
std::vector<Epoch> place_epochs(const Raw& raw, const std::vector<Event>& events,
                                const EpochShape& shape, std::vector<Tally>& tallies);

// Hands over each epoch in turn, as all channels × samples.
void cut_epochs(FilteredRaw& filtered, const std::vector<Epoch>& epochs, const EpochShape& shape,
                const Progress& progress, std::string_view stage,
                const std::function<void(const Epoch&, const MatrixF&)>& take);

// Each channel's mean over the first samples of an epoch.
VectorF mean_of_first(Index samples, const Eigen::Ref<const MatrixF>& epoch);

}  // namespace qm

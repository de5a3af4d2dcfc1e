// From a raw recording to averaged responses and a noise covariance, a stretch at a time.
#pragma once

#include <map>

#include "head/raw.h"
#include "preprocess/events.h"
#include "support/progress.h"

namespace qm {

enum class Rejection : std::uint8_t { kAuto, kNone, kGiven };

// What is not given has the default beside it for continuous data. Stored epochs were prepared by
// their owner, so there it means: as they are.
struct AveragingOptions {
  Names events;      // every event if empty
  Names difference;  // two events, or none: the first's average less the second's comes last
  std::optional<double> from;                // s; −0.2
  std::optional<double> to;                  // s; 0.5
  std::optional<double> highpass;            // Hz; 1, and 0 for none
  std::optional<double> lowpass;             // Hz; 40 if the sample rate allows it, and 0 for none
  std::optional<double> notch;               // Hz; none
  std::optional<Rejection> rejection;        // kAuto
  std::map<ChannelType, double> thresholds;  // peak to peak, in SI units, for kGiven
  Names excluded;                            // channels, beyond those that the file marks
  Names kept;                                // even if they are marked or found to be bad
};

// What became of one event's epochs.
struct Tally {
  std::string event;
  Index count = 0;
  Index kept = 0;
  Index outside = 0;  // they reach past an end of the recording, or across a break
  Index in_bad_span = 0;
  Index too_large = 0;
  Indices kept_samples;  // the events' own
};

struct Averaged {
  // On all the raw's channels. The bad ones, found or marked, are in its `info.bads`.
  Recording recording;
  // Of the MEG and EEG channels; none if the epochs have no baseline.
  std::optional<Covariance> covariance;
  std::vector<Tally> tallies;  // of the chosen events
  // As they were applied. `rejection` is kAuto still, where the thresholds were found.
  AveragingOptions applied;
  std::map<std::string, Index> rejections_by_channel;
  Diagnostics diagnostics;
};

// `events` are all of the recording's, as `find_events` gives them.
Averaged average(const Raw& raw, const std::vector<Event>& events, const AveragingOptions& options,
                 const Progress& progress);

}  // namespace qm

// A recording before it is averaged: a header, what happened when, and a way to read any range.
#pragma once

#include <functional>

#include "head/recording.h"

namespace qm {

// 2 billion samples are 23 days at 1 kHz, and fit the 32-bit indices of wasm.
inline constexpr double kMostSamples = 2e9;
inline constexpr double kMostEvents = 1e6;

// Samples count from 0 at the first stored one.
struct Event {
  Index sample = 0;
  std::string name;
};

struct SampleRange {
  Index first = 0;
  Index end = 0;  // one past the last
};

// Epochs that were cut already lie end to end.
struct StoredEpochs {
  Index length = 0;
  double first_time = 0;  // s
  Names events;           // one for each epoch
};

struct Raw {
  MeasurementInfo info;
  Index samples = 0;
  // Annotations and markers, in order of time. Trigger channels are searched in preprocessing.
  std::vector<Event> events;
  std::vector<SampleRange> bad_spans;
  // The first sample after each gap or join, in order. No filter or epoch reaches across one.
  Indices breaks;
  std::optional<StoredEpochs> epochs;
  Diagnostics diagnostics;

  // Fills `into`, which is rows.size() × its count of samples, from sample `first` on, in SI units.
  // `rows` are places in `info.channels`, ascending. A trigger channel gives its event codes.
  std::function<void(Index first, const Indices& rows, Eigen::Ref<MatrixF> into)> read;

  MatrixF read_range(SampleRange range, const Indices& rows) const {
    MatrixF values(std::ssize(rows), range.end - range.first);
    if (values.size() > 0) read(range.first, rows, values);
    return values;
  }
};

}  // namespace qm

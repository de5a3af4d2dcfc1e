// Any range of a recording, as if the whole had been filtered. Each range is read with the filter's
// reach on both sides (overlap-save), so that what nobody asks for is never read.
#pragma once

#include <map>

#include "head/raw.h"
#include "preprocess/convolution.h"

namespace qm {

// Trigger codes, and channels of unknown kind, are neither filtered nor lose their baseline.
inline bool is_signal(const Channel& channel) {
  return channel.type != ChannelType::kTrigger && channel.type != ChannelType::kOther;
}

// The samples between the breaks on either side of one, or its stored epoch.
SampleRange segment_around(const Raw& raw, Index sample);

class FilteredRaw {
 public:
  FilteredRaw(const Raw& raw, Fir fir);

  const Raw& raw() const { return *raw_; }
  // Whether a range costs less as part of one read with an earlier range than on its own.
  bool is_worth_joining(SampleRange earlier, SampleRange later) const;
  // All channels × samples, until the next read. The range lies within one segment. What is within
  // the filter's reach of a NaN or an infinity is NaN.
  Eigen::Map<const MatrixF> read(SampleRange range);

 private:
  void filter_rows(SampleRange range, Index first_row, Index rows);

  const Raw* raw_;
  Fir fir_;
  Index reach_;
  Index longest_read_;
  std::map<Index, Convolution> convolutions_;  // by size
  std::vector<float> input_;
  std::vector<float> output_;
  std::vector<Octet> signal_;
};

}  // namespace qm

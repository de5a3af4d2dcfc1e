// Which channels data, gain and covariance have in common, and why the others are left out.
#pragma once

#include "head/forward.h"
#include "head/montage.h"

namespace qm {

// kAuto is MEG where there is any, and otherwise EEG.
enum class Modality : std::uint8_t { kAuto, kMeg, kEeg, kAll };

struct DroppedChannel {
  std::string name;
  std::string reason;
};

struct ChannelSelection {
  std::vector<Channel> used;  // in the data's order
  Indices rows;               // their places in the data
  std::vector<DroppedChannel> dropped;
  Names muted;  // used, though the covariance marks them bad
  Diagnostics diagnostics;
};

struct ChannelSources {
  const MeasurementInfo* data = nullptr;
  const std::vector<Response>* conditions = nullptr;  // may be null, as may the next two
  const Forward* forward = nullptr;
  const Covariance* covariance = nullptr;
  const Montage* layout = nullptr;  // tells the names of bipolar channels
};

// `kept` are used even if a file marks them bad.
ChannelSelection select_channels(const ChannelSources& given, Modality modality,
                                 const Names& excluded, const Names& kept);

}  // namespace qm

// Which channels data, gain and covariance have in common, and why the others are left out.
#pragma once

#include "head/forward.h"

namespace qm {

// kAuto is MEG where there is any, and otherwise EEG.
enum class Modality : std::uint8_t { kAuto, kMeg, kEeg, kAll };

struct DroppedChannel {
  std::string name;
  std::string reason;
  bool surprising = false;  // a good channel of the chosen kind
};

struct ChannelSelection {
  std::vector<Channel> used;  // in the data's order
  Indices rows;               // their places in the data
  std::vector<DroppedChannel> dropped;
  Names muted;  // used, though the covariance marks them bad
};

struct ChannelSources {
  const MeasurementInfo* data = nullptr;
  const std::vector<Response>* conditions = nullptr;  // may be null, as may the next two
  const Forward* forward = nullptr;
  const Covariance* covariance = nullptr;
};

ChannelSelection select_channels(const ChannelSources& given, Modality modality,
                                 const Names& excluded);

}  // namespace qm

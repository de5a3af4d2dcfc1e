// Finds the bad channels that nobody marked.
#pragma once

#include "head/forward.h"

namespace qm {

struct BadChannelOptions {
  // A channel's standard deviation, over that of its type and of its neighbours. Sound sensors lie
  // within a factor of two in their noise, but a strong response leaves some far under the rest.
  double weak_noise = 0.3;
  double weak_data = 0.15;
  double weak_data_without_baseline = 0.05;
  double noisy = 5;
  // How far a channel is from what the others predict, over the median of its type. A covariance
  // accounts for channels that are merely noisier, and so does an error that follows the signal.
  double unlike = 6;
  double unlike_with_covariance = 5;
  double unlike_in_gain = 3;
  double like_a_reference = 1.7;  // a flat electrode that is no further off is sound
};

struct BadChannelInputs {
  const std::vector<Channel>* channels = nullptr;
  Matrix samples;     // channels × samples, about their mean
  Matrix baseline;    // the same, of samples without a response; it may have none
  Matrix covariance;  // or empty
  Matrix removed;     // the directions that projectors take out
  // Without it, or where Maxwell filtering has mixed the channels, only their sizes are judged.
  const Forward* forward = nullptr;
};

struct BadChannel {
  Index row = 0;
  std::string fault;  // "flat", "very noisy in the covariance", …
};

std::vector<BadChannel> find_bad_channels(const BadChannelInputs& inputs,
                                          const BadChannelOptions& options = {});

Diagnostic describe_bad_channel(const std::string& name, const std::string& fault);

}  // namespace qm

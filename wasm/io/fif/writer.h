// FIF files of averages and of a covariance, which MNE-Python and this reader both open.
#pragma once

#include <cstdint>

#include "head/recording.h"

namespace qm::io::fif {

// The conditions, at least one, are on all of `info`'s channels and share a sample rate.
std::vector<std::uint8_t> write_evoked(const MeasurementInfo& info,
                                       const std::vector<Response>& conditions);
std::vector<std::uint8_t> write_covariance(const Covariance& covariance);

}  // namespace qm::io::fif

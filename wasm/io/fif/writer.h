// FIF files of simulated MEG, which MNE-Python and this reader both open.
#pragma once

#include <cstdint>

#include "head/recording.h"

namespace qm::io::fif {

std::vector<std::uint8_t> write_evoked(const MeasurementInfo& info,
                                       const std::vector<Response>& conditions);
std::vector<std::uint8_t> write_covariance(const Covariance& covariance);

}  // namespace qm::io::fif

// Whether each type of sensor has values of a size that heads produce. Nothing is ever rescaled.
#pragma once

#include "head/recording.h"

namespace qm {

// `sizes` holds each channel's standard deviation in one epoch, in what `holder` names.
Diagnostics check_units(const std::vector<Channel>& channels, const Vector& sizes,
                        std::string_view holder);

// Whether a covariance gives each type of sensor about the noise that the data have.
Diagnostics check_balance(const std::vector<Channel>& channels, const Vector& in_data,
                          const Vector& in_covariance);

}  // namespace qm

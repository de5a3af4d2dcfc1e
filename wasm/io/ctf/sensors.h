// Sensors, compensation and the head's position, in the frames that MNE gives them. Forward
// solutions and covariances that it computed for the dataset then fit.
#pragma once

#include "io/ctf/res4.h"

namespace qm::io::ctf {

// MNE's device frame is the dewar's, turned by 45° about z and lowered by 190 mm.
Transform dewar_to_device();

MeasurementInfo describe_sensors(const Header& header, Diagnostics& diagnostics);

// From the .hc file, and the .eeg and .pos files of a digitizer.
void place_head(const Header& header, const std::string& stem, const Surroundings& around,
                MeasurementInfo& info, Diagnostics& diagnostics);

// MLC11 for MLC11-606, as the side files have it.
inline std::string without_system(const std::string& name) {
  return name.substr(0, name.rfind('-'));
}

}  // namespace qm::io::ctf

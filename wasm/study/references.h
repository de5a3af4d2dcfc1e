// The projectors of a study, the EEG's average reference among them.
#pragma once

#include "head/recording.h"

namespace qm {

// Those of the data and of the covariance that touch these channels, active or not, and the average
// reference if there is EEG.
std::vector<Projector> gather_projectors(const std::vector<Channel>& channels,
                                         std::vector<Projector> stored,
                                         const std::vector<Projector>& of_covariance);

// Says so if the EEG was recorded against another reference than the average.
Finding check_reference(const Recording& recording);

}  // namespace qm

// Maxwell filtering, interpolated channels and removed components leave the data fewer dimensions
// than channels. A covariance that is shrunk, diagonal or from another recording does not show it.
#pragma once

#include "head/recording.h"

namespace qm {

// The directions in which the MEG or the EEG of `samples` has nothing, beyond those `removed` by
// projectors: channels × directions. `stated` is the rank that the file's header gives, if any.
Matrix empty_directions(const std::vector<Channel>& channels, bool meg, const Matrix& samples,
                        const Matrix& removed, std::optional<Index> stated);

}  // namespace qm

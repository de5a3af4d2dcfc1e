// The header of a measurement, and the parts of it that other files hold too.
#pragma once

#include "io/fif/tree.h"

namespace qm::io::fif {

// From a measurement's info block, or from a forward solution's copy of one.
MeasurementInfo read_info(const Block& block);

// The number of inner multipoles that Maxwell filtering kept, from the processing history.
std::optional<Index> read_maxwell_rank(const Block& root);

std::vector<Channel> read_channels(const Block& block);
Names read_bad_channels(const Block& block);
std::vector<Projector> read_projectors(const Block& block);
// Stored either way round, among the block's own tags.
std::optional<Transform> read_transform(const Block& block, int from, int to);

// Channel records cut names at 15 characters. This gives such names their full form back.
void restore_long_names(Names& names, const Block& info);

}  // namespace qm::io::fif

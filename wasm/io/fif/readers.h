// One reader for each kind of FIF file.
#pragma once

#include "io/fif/tree.h"
#include "io/formats.h"

namespace qm::io::fif {

std::vector<Response> read_evoked(const std::vector<const Block*>& blocks,
                                  const MeasurementInfo& info);
Raw read_epochs(const File& file, const Block& data, const Block& root, MeasurementInfo info);
Raw read_continuous(const File& file, const Block& data, const Block& root, MeasurementInfo info);
Forward read_forward(const Block& root);
Covariance read_covariance(const Block& block);
Boundaries read_boundaries(const Block& root);

// Triangles count from 1 in the file.
Mesh read_mesh(const Tag& vertices, const Tag& triangles);
Points read_points(const Tag& tag);

}  // namespace qm::io::fif

// One reader for each kind of FIF file.
#pragma once

#include <variant>

#include "head/conductor.h"
#include "head/forward.h"
#include "io/fif/tree.h"

namespace qm::io::fif {

// A sound file that localization has no use for.
struct Unused {
  std::string description;
};

using Contents = std::variant<Recording, Forward, Covariance, Boundaries, Unused>;

// Chooses the reader by what the file holds, never by its name.
Contents read_file(Bytes file);

std::vector<Response> read_evoked(const std::vector<const Block*>& blocks,
                                  const MeasurementInfo& info);
// Averaged by event.
std::vector<Response> read_epochs(const Block& epochs, const Block& root,
                                  const MeasurementInfo& info);
Response read_continuous(const Block& raw, const MeasurementInfo& info);
Forward read_forward(const Block& root);
Covariance read_covariance(const Block& block);
Boundaries read_boundaries(const Block& root);

// Adds the next part of a split recording to those before it.
void append_part(Recording& whole, const Recording& part);

// Triangles count from 1 in the file.
Mesh read_mesh(const Tag& vertices, const Tag& triangles);
Points read_points(const Tag& tag);

}  // namespace qm::io::fif

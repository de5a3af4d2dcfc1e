// The numbers of a data file, in the order in which they are stored, before any scaling.
#pragma once

#include "io/brainvision/sections.h"

namespace qm::io::brainvision {

struct Values {
  std::int64_t count = 0;
  std::int64_t per_line = 0;  // in a text file
  std::function<void(std::int64_t first, std::span<float> into)> read;
};

Values binary_values(const File& data, const Sections& header);
// Reads the file through once, to count its numbers and to note where they are.
Values text_values(const File& data, const Sections& header);

}  // namespace qm::io::brainvision

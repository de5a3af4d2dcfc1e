// The text files of a dataset.
#pragma once

#include "io/file.h"

namespace qm::io::ctf {

// A file's lines, without the space around them. A file that is absent has none.
Names lines_of(const std::optional<File>& file);

Names words_of(const std::string& line);

}  // namespace qm::io::ctf

// The table of formats. To add one, write its folder and add a line to `kFormats`.
#pragma once

#include <variant>

#include "head/conductor.h"
#include "head/forward.h"
#include "head/montage.h"
#include "head/raw.h"
#include "io/file.h"

namespace qm::io {

// A sound file that is not read by itself.
struct Unused {
  std::string description;  // a noun phrase: "an inverse operator"
};

using Contents = std::variant<Recording, Raw, Forward, Covariance, Boundaries, Montage, Unused>;

// How many of a file's first bytes a format is recognised by.
inline constexpr std::size_t kRecognizedBytes = 4096;

struct Format {
  std::string_view name;
  bool (*recognizes)(Bytes start, const File& file);
  Contents (*read)(const File& file, const Surroundings& around);
};

struct Opened {
  std::string_view format;
  Contents contents;
};

// Chooses the reader by what the file holds, never by its name.
Opened read_file(const File& file, const Surroundings& around);

}  // namespace qm::io

#pragma once

#include "io/file.h"

namespace qm::io::foreign {

enum class System : std::uint8_t {
  kMatlab73,
  kKit,
  kBtiSamples,
  kBtiSideFile,
  kEgiBinary,
  kEgiFolder,
  kAnt,
  kNeuroscan,
  kCurry
};

std::optional<System> system_of(Bytes start, const File& file);

// As a noun phrase, for a file that is no recording.
std::optional<std::string> description_of(Bytes start, const File& file);

}  // namespace qm::io::foreign

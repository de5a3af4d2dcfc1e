#pragma once

#include <stdexcept>

#include "support/text.h"

namespace qm {

// A fault in what the user gave. Its message is one sentence for the cause and one for the remedy.
class InputError : public std::runtime_error {
 public:
  template <class... Parts>
  explicit InputError(const Parts&... parts) : std::runtime_error(text(parts...)) {}
};

// The file is sound, but needs another beside it, which may yet arrive.
class MissingFile : public InputError {
 public:
  using InputError::InputError;
};

// No reader knows the file. It may hold the samples of a header that has yet to arrive.
class UnknownFormat : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace qm

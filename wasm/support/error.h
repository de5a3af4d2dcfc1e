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

}  // namespace qm

// libFuzzer's entry to the FIF reader: any input is read, or refused with an InputError.
#include "io/fif/readers.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const qm::io::fif::Contents contents = qm::io::fif::read_file({data, size});
    if (const auto* part = std::get_if<qm::Recording>(&contents)) {
      qm::Recording whole = *part;
      qm::io::fif::append_part(whole, *part);
    }
  } catch (const qm::InputError&) {
    return 0;
  }
  return 0;
}

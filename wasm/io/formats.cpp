#include "io/formats.h"

#include <array>

#include "io/brainvision/brainvision.h"
#include "io/ctf/ctf.h"
#include "io/edf/edf.h"
#include "io/eeglab/eeglab.h"
#include "io/fif/fif.h"
#include "io/foreign/foreign.h"
#include "io/positions/positions.h"

namespace qm::io {
namespace {

// The first that recognises a file reads it, so the formats without a signature come last.
constexpr std::array kFormats{
    Format{"FIF", fif::recognizes, fif::read},
    Format{"EDF", edf::recognizes, edf::read},
    Format{"BrainVision", brainvision::recognizes, brainvision::read},
    Format{"CTF", ctf::recognizes, ctf::read},
    Format{"EEGLAB", eeglab::recognizes, eeglab::read},
    Format{"electrode positions", positions::recognizes, positions::read},
    Format{"other", foreign::recognizes, foreign::read},
};

}  // namespace

Opened read_file(const File& file, const Surroundings& around) {
  if (file.size == 0) throw InputError("The file is empty. Copy or save it again.");
  const Buffer start = file.start(kRecognizedBytes);
  for (const Format& format : kFormats) {
    if (format.recognizes(start, file)) return {format.name, format.read(file, around)};
  }
  throw UnknownFormat(
      "This is not a FIF file, nor CTF, EDF, BDF, BrainVision, EEGLAB or electrode positions. "
      "Give the recording's header file, or save it as FIF with MNE-Python.");
}

}  // namespace qm::io

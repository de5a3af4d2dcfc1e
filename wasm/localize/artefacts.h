// Finds stimulus pulses, jumps and blinks in a whitened response, and takes them out.
//
// An artefact is a field p with a time course a. The data lose their part along a, in every
// pattern alike: Y ← Y (I − a aᵀ). That changes no source's field, so the gain needs no correction.
#pragma once

#include "localize/model.h"

namespace qm {

enum class ArtefactKind : std::uint8_t {
  kForeign,  // a field that no currents in the brain make
  kAbrupt,   // a change from one sample to the next
  kBlink,
};

struct Artefact {
  ArtefactKind kind = ArtefactKind::kForeign;
  Index first = 0;  // samples
  Index last = 0;
};

std::vector<Artefact> remove_artefacts(const Model& model, Response& white);

}  // namespace qm

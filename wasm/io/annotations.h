// Sorts a recording's annotations into events, bad spans and breaks, by MNE-Python's conventions.
#pragma once

#include "head/raw.h"

namespace qm::io {

enum class AnnotationKind : std::uint8_t { kEvent, kBadSpan, kBreak };

// By how the text starts, in any case: "bad" for a bad span, "edge" or "boundary" for a break.
AnnotationKind annotation_kind(const std::string& label);

// `first` and `end` are in samples, and need not be whole. What lies outside the recording is left
// out. Call put_in_order after the last.
void annotate(Raw& raw, AnnotationKind kind, double first, double end, const std::string& name);

}  // namespace qm::io

// Sorts a recording's annotations into events, bad spans and breaks, by MNE-Python's conventions.
#pragma once

#include "head/raw.h"

namespace qm::io {

// A skip is a bad span in which nothing was recorded. Its samples are filler, usually zeros, so it
// has a break at each end: a filter would spread the step to them over the epochs nearby.
enum class AnnotationKind : std::uint8_t { kEvent, kBadSpan, kSkip, kBreak };

inline bool is_span(AnnotationKind kind) {
  return kind == AnnotationKind::kBadSpan || kind == AnnotationKind::kSkip;
}

// By how the text starts, in any case: "bad_acq_skip" for a skip, any other "bad" for a bad span,
// and "edge" or "boundary" for a break.
AnnotationKind annotation_kind(const std::string& label);

// Adds a bad span, and the breaks around it if it is a skip.
void add_span(Raw& raw, AnnotationKind kind, SampleRange span);

// `first` and `end` are in samples, and need not be whole. What lies outside the recording is left
// out. Call put_in_order after the last.
void annotate(Raw& raw, AnnotationKind kind, double first, double end, const std::string& name);

// Sorts a continuous recording's events, bad spans and breaks, and drops those that stand twice.
void put_in_order(Raw& raw);

}  // namespace qm::io

#include "io/annotations.h"

#include <algorithm>
#include <tuple>

#include "io/file.h"

namespace qm::io {
namespace {

template <class T, class Key>
void sort_unique(std::vector<T>& items, Key key) {
  std::sort(items.begin(), items.end(), [&](const T& a, const T& b) { return key(a) < key(b); });
  items.erase(std::unique(items.begin(), items.end(),
                          [&](const T& a, const T& b) { return key(a) == key(b); }),
              items.end());
}

}  // namespace

AnnotationKind annotation_kind(const std::string& label) {
  const std::string lower = lower_case(label);
  // MNE-Python marks each join twice, as "EDGE boundary" and "BAD boundary".
  if (lower.starts_with("edge") || lower.starts_with("boundary") || lower == "bad boundary")
    return AnnotationKind::kBreak;
  if (lower.starts_with("bad_acq_skip")) return AnnotationKind::kSkip;
  return lower.starts_with("bad") ? AnnotationKind::kBadSpan : AnnotationKind::kEvent;
}

void add_span(Raw& raw, AnnotationKind kind, SampleRange span) {
  raw.bad_spans.push_back(span);
  if (kind != AnnotationKind::kSkip) return;
  if (span.first > 0) raw.breaks.push_back(span.first);
  if (span.end != raw.samples) raw.breaks.push_back(span.end);
}

void annotate(Raw& raw, AnnotationKind kind, double first, double end, const std::string& name) {
  check_limit(static_cast<double>(raw.events.size() + raw.bad_spans.size() + raw.breaks.size() + 1),
              kMostEvents, "events or more");
  const auto samples = static_cast<double>(raw.samples);
  if (is_span(kind)) {
    // Every sample that the span touches is bad.
    constexpr double kSlack = 0.01;  // samples; times in text are rounded
    const double from = std::floor(first + kSlack);
    const double to = std::max(from + 1, std::ceil(end - kSlack));
    if (from < samples && to > 0) {
      add_span(
          raw, kind,
          {static_cast<Index>(std::max(from, 0.0)), static_cast<Index>(std::min(to, samples))});
    }
  } else if (const double sample = std::nearbyint(first); sample >= 0 && sample < samples) {
    if (kind == AnnotationKind::kEvent) {
      raw.events.push_back({static_cast<Index>(sample), name});
    } else if (sample > 0) {
      raw.breaks.push_back(static_cast<Index>(sample));
    }
  }
}

void put_in_order(Raw& raw) {
  sort_unique(raw.events, [](const Event& event) { return std::tie(event.sample, event.name); });
  sort_unique(raw.bad_spans,
              [](const SampleRange& span) { return std::pair{span.first, span.end}; });
  sort_unique(raw.breaks, [](Index sample) { return sample; });
}

}  // namespace qm::io

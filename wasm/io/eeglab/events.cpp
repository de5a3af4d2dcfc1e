#include "io/eeglab/events.h"

#include "io/annotations.h"

namespace qm::io::eeglab {

void read_events(const Array& events, Raw& raw) {
  check_limit(events.size(), kMostEvents, "events");
  events.for_each({"type", "latency", "duration"}, [&raw](Fields& fields) {
    const std::optional<double> latency = fields["latency"].number();
    if (!latency) return;
    const std::string name = fields["type"].label();
    // Where events are numbers, -99 stands for "boundary".
    const AnnotationKind kind = name == "-99" ? AnnotationKind::kBreak : annotation_kind(name);
    // Latencies count samples from 1. EEGLAB puts a boundary half a sample before what follows it.
    constexpr double kSlack = 0.25;  // samples
    const double first = *latency - 1 + (kind == AnnotationKind::kBreak ? kSlack : 0);
    annotate(raw, kind, first, first + fields["duration"].number().value_or(0),
             name.empty() ? "unknown" : name);
  });
  put_in_order(raw);
}

StoredEpochs name_epochs(const Raw& raw, Index length, double first_time) {
  const double zero = std::nearbyint(-first_time * raw.info.sample_rate);
  StoredEpochs epochs{length, -zero / raw.info.sample_rate, Names(raw.samples / length, "unknown")};
  std::vector<double> nearest(epochs.events.size(), HUGE_VAL);
  for (const Event& event : raw.events) {
    const Index epoch = event.sample / length;
    const double distance = std::abs(static_cast<double>(event.sample % length) - zero);
    if (distance >= nearest[epoch]) continue;
    nearest[epoch] = distance;
    epochs.events[epoch] = event.name;
  }
  return epochs;
}

}  // namespace qm::io::eeglab

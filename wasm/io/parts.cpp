#include "io/parts.h"

#include <algorithm>

#include "io/annotations.h"
#include "io/file.h"

namespace qm::io {
namespace {

void check_belonging(const Raw& whole, const Raw& part) {
  if (part.info.sample_rate != whole.info.sample_rate) {
    throw InputError("This part has ", part.info.sample_rate,
                     " samples a second, and the part before it ", whole.info.sample_rate,
                     ". Give parts of one recording.");
  }
  const auto shape = [](const Raw& raw) {
    return raw.epochs ? std::pair{raw.epochs->length, raw.epochs->first_time}
                      : std::pair<Index, double>();
  };
  if (shape(part) != shape(whole) || names_of(part.info.channels) != names_of(whole.info.channels))
    throw InputError("The parts of the split recording do not belong together. Save it again.");
  check_limit(static_cast<double>(whole.samples) + static_cast<double>(part.samples), kMostSamples,
              "or more samples");
}

}  // namespace

void append_part(Raw& whole, const Raw& part) {
  check_belonging(whole, part);
  const Index join = whole.samples;
  // Every part may carry the annotations of all, so only those that lie in it are new.
  const auto shifted = [&](Index sample) { return join + std::min(sample, part.samples); };
  for (const Event& event : part.events) {
    if (event.sample < part.samples) whole.events.push_back({shifted(event.sample), event.name});
  }
  for (const SampleRange& span : part.bad_spans) {
    if (span.first < part.samples)
      whole.bad_spans.push_back({shifted(span.first), shifted(span.end)});
  }
  for (const Index sample : part.breaks) {
    if (sample < part.samples) whole.breaks.push_back(shifted(sample));
  }
  if (whole.epochs) {
    Names& events = whole.epochs->events;
    events.insert(events.end(), part.epochs->events.begin(), part.epochs->events.end());
  } else {
    put_in_order(whole);
  }
  whole.samples += part.samples;
  whole.info.next_part = part.info.next_part;
  whole.read = [join, before = std::move(whole.read), after = part.read](
                   Index first, const Indices& rows, Eigen::Ref<MatrixF> into) {
    const Index early = std::clamp<Index>(join - first, 0, into.cols());
    if (early > 0) before(first, rows, into.leftCols(early));
    if (early < into.cols()) after(first + early - join, rows, into.rightCols(into.cols() - early));
  };
}

}  // namespace qm::io

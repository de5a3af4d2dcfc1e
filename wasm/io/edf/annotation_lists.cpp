// EDF+ keeps annotations in lists: "+onset", perhaps "\x15duration", "\x14text" for each text, and
// then "\x14\0". The first list of a record has an empty text, and tells when the record starts.
#include "io/edf/annotation_lists.h"

#include <algorithm>

#include "io/annotations.h"
#include "io/edf/records.h"
#include "io/header_fields.h"

namespace qm::io::edf {
namespace {

constexpr double kMostTextBytes = 64e6;
// Past this size, fetching a record's annotations alone is quicker than reading through it.
constexpr std::int64_t kLargeRecordBytes = 64L * 1024;

struct Annotation {
  double onset = 0;  // s, on the clock of the header's start time
  double duration = 0;
  std::string label;
};

// Records that follow each other without a gap.
struct Run {
  double onset = 0;
  std::int64_t first_record = 0;
};

struct Timeline {
  const Header& header;
  double sample_rate = 0;
  std::vector<Annotation> annotations;
  std::vector<Run> runs{Run{}};
  double text_bytes = 0;

  void start_record(std::int64_t record, double onset) {
    if (record == 0) runs[0].onset = onset;
    if (!header.has_gaps) return;
    const Run& last = runs.back();
    const double gap = onset - last.onset -
                       static_cast<double>(record - last.first_record) * header.record_seconds;
    constexpr double kClockStep = 1e-3;  // s; the coarsest that writers round to
    if (std::abs(gap) < std::max(0.5 / sample_rate, kClockStep)) return;
    if (onset <= last.onset) throw damaged("its records are not in order of time");
    check_limit(static_cast<double>(runs.size()), kMostEvents, "gaps or more");
    runs.push_back({onset, record});
  }

  void add_list(std::string_view list, std::optional<std::int64_t> starts_record) {
    const auto parts = split_at(list, '\x14', static_cast<std::size_t>(kMostEvents));
    const auto times = split_at(parts[0], '\x15', 2);
    const std::optional<double> onset = decimal_in(times[0]);
    if (!onset || parts.size() < 2) return;
    if (starts_record && parts[1].empty()) start_record(*starts_record, *onset);
    const double duration = times.size() > 1 ? decimal_in(times[1]).value_or(0) : 0;
    for (const std::string_view part : std::span(parts).subspan(1)) {
      if (part.empty()) continue;
      text_bytes += static_cast<double>(part.size());
      check_limit(text_bytes, kMostTextBytes, "bytes of annotations or more");
      check_limit(static_cast<double>(annotations.size() + 1), kMostEvents, "events or more");
      annotations.push_back(
          {*onset, duration, decode_saved_text(Buffer(part.begin(), part.end()))});
    }
  }

  void add_lists(Bytes bytes, std::optional<std::int64_t> starts_record) {
    for (auto at = bytes.begin(); at != bytes.end(); starts_record.reset()) {
      const auto end = std::find(at, bytes.end(), 0);
      add_list(std::string(at, end), starts_record);
      at = std::find_if(end, bytes.end(), [](std::uint8_t byte) { return byte != 0; });
    }
  }

  double first_sample(const Run& run) const {
    return std::round(static_cast<double>(run.first_record) * header.record_seconds * sample_rate);
  }

  // A time within a gap has the first sample after it, and is not recorded.
  struct Place {
    double sample;
    bool is_recorded;
  };
  Place place_of(double time) const {
    const auto next = std::upper_bound(runs.begin() + 1, runs.end(), time + 0.5 / sample_rate,
                                       [](double t, const Run& run) { return t < run.onset; });
    const double sample = first_sample(next[-1]) + (time - next[-1].onset) * sample_rate;
    if (next == runs.end()) return {sample, true};
    return {std::min(sample, first_sample(*next)), sample < first_sample(*next) - 0.5};
  }
};

Timeline read_timeline(const File& file, const Header& header, double sample_rate) {
  Timeline timeline{header, sample_rate};
  Records records(file, header);
  const bool holds_records = header.record_bytes < kLargeRecordBytes;
  const std::int64_t block = kFetchedBytes / header.record_bytes;
  for (std::int64_t record = 0; record < header.records; ++record) {
    if (holds_records && record % block == 0) records.hold(record, record + block);
    std::optional<std::int64_t> starts_record = record;
    for (const Signal& signal : header.annotations) {
      timeline.add_lists(records.bytes(signal, record, 0, signal.per_record), starts_record);
      starts_record.reset();
    }
  }
  return timeline;
}

}  // namespace

void read_annotations(const File& file, const Header& header, Raw& raw) {
  if (header.annotations.empty()) return;
  const Timeline timeline = read_timeline(file, header, raw.info.sample_rate);
  for (const Run& run : timeline.runs)
    annotate(raw, AnnotationKind::kBreak, timeline.first_sample(run), 0, "");

  const Names channels = names_of(raw.info.channels);
  for (auto [onset, duration, label] : timeline.annotations) {
    // MNE-Python writes an annotation of certain channels once for each, as "text@@channel".
    if (const std::size_t at = label.find("@@");
        at != std::string::npos &&
        std::find(channels.begin(), channels.end(), label.substr(at + 2)) != channels.end())
      label.resize(at);
    const AnnotationKind kind = annotation_kind(label);
    const Timeline::Place first = timeline.place_of(onset);
    const double end = timeline.place_of(onset + duration).sample;
    if (first.is_recorded || (is_span(kind) && end > first.sample))
      annotate(raw, kind, first.sample, end, label);
  }
  put_in_order(raw);
}

}  // namespace qm::io::edf

#include "io/brainvision/markers.h"

#include "io/annotations.h"
#include "io/header_fields.h"

namespace qm::io::brainvision {
namespace {

AnnotationKind marker_kind(const std::string& type, const std::string& description) {
  if (type == "New Segment") return AnnotationKind::kBreak;
  // MNE-Python and EEGLAB export their own annotations as comments.
  return annotation_kind(type == "Comment" ? description : type);
}

}  // namespace

void read_markers(const Sections& markers, Raw& raw) {
  Index late = 0;
  for (const Entry& entry : markers.entries("marker infos")) {
    if (!entry.key.starts_with("mk")) continue;
    // Type, description, position from 1, and length.
    const Names fields = fields_of(entry.value, 4);
    const double first = required_decimal(fields[2], "a marker's position") - 1;
    const double end = first + decimal_in(fields[3]).value_or(0);
    annotate(raw, marker_kind(fields[0], fields[1]), first, end, text(fields[0], "/", fields[1]));
    // A marker may close the recording, one past its last sample.
    if (first > static_cast<double>(raw.samples)) ++late;
  }
  put_in_order(raw);
  if (late == 0) return;
  raw.diagnostics +=
      warning("ends-early", "The samples end before ", late,
              " of the markers. If the file was not cropped on purpose, copy it again.");
}

std::optional<StoredEpochs> find_epochs(const Sections& header, const Raw& raw) {
  const double length = header.count(kCommon, "segmentdatapoints");
  if (length == 0 || std::fmod(static_cast<double>(raw.samples), length) != 0) return std::nullopt;
  StoredEpochs epochs{static_cast<Index>(length)};
  const auto is_zero = [](const Event& event) { return event.name.starts_with("Time 0/"); };
  Indices zeros;
  for (const Event& event : raw.events) {
    if (!is_zero(event)) continue;
    if (std::ssize(zeros) != event.sample / epochs.length) return std::nullopt;
    zeros.push_back(event.sample);
    if (event.sample % epochs.length != zeros[0]) return std::nullopt;
  }
  if (std::ssize(zeros) != raw.samples / epochs.length) return std::nullopt;
  epochs.first_time = static_cast<double>(-zeros[0]) / raw.info.sample_rate;

  // An epoch is named for a marker at its time zero: of several, the last by name, so that a
  // stimulus wins over a comment or a response.
  epochs.events.assign(zeros.size(), "Time 0/");
  for (const Event& event : raw.events) {
    if (!is_zero(event) && event.sample % epochs.length == zeros[0])
      epochs.events[event.sample / epochs.length] = event.name;
  }
  return epochs;
}

}  // namespace qm::io::brainvision

#include "head/electrodes.h"

#include "head/cap.h"
#include "head/cap_frame.h"
#include "head/name_index.h"
#include "support/error.h"

namespace qm {
namespace {

bool is_placed_electrode(const Channel& channel) { return channel.is_eeg() && channel.is_placed(); }

bool has_meg(const MeasurementInfo& info) {
  return std::any_of(info.channels.begin(), info.channels.end(), std::mem_fn(&Channel::is_meg));
}

Names names_at(const MeasurementInfo& info, const Indices& rows) {
  return names_of(picked(info.channels, rows));
}

Montage own_cap(const MeasurementInfo& info) {
  const Indices rows = channels_where(info.channels, is_placed_electrode);
  Montage cap{"the recording", names_at(info, rows), Points(3, std::ssize(rows)), info.fiducials,
              info.head_shape};
  for (Index e = 0; e < std::ssize(rows); ++e)
    cap.positions.col(e) = info.channels[rows[e]].position;
  return cap;
}

// With MEG, the fiducials and the head shape also say where the head was in the helmet.
void forget_positions(MeasurementInfo& info) {
  for (Channel& channel : info.channels) {
    if (!channel.is_meg() && channel.type != ChannelType::kReference) channel.position.setZero();
  }
  if (has_meg(info) && info.in_head_frame && info.fiducials.cols() > 0) return;
  info.fiducials.resize(3, 0);
  info.head_shape.resize(3, 0);
}

void take_landmarks(const Montage& cap, MeasurementInfo& info) {
  if (info.fiducials.cols() > 0) return;
  info.fiducials = cap.fiducials;
  if (info.head_shape.cols() == 0) info.head_shape = cap.head_shape;
}

// Returns the names of those among `rows` that `cap` has.
Names take_positions(const Montage& cap, const Indices& rows, MeasurementInfo& info) {
  const Namesakes pairs = cap.namesakes(names_at(info, rows));
  Names placed;
  for (Index p = 0; p < pairs.count(); ++p) {
    Channel& channel = info.channels[rows[pairs.channels[p]]];
    channel.position = cap.positions.col(pairs.electrodes[p]);
    placed.push_back(channel.name);
  }
  return placed;
}

void place_from_file(const Montage& given, const std::vector<Montage>& layouts,
                     MeasurementInfo& info, Diagnostics& said) {
  const Indices rows = channels_where(info.channels, std::mem_fn(&Channel::is_eeg));
  if (rows.empty()) {
    throw InputError("The recording has no EEG channel for the positions in ", given.name,
                     ". Leave that file out.");
  }
  if (given.namesakes(names_at(info, rows)).count() == 0) {
    throw InputError("No channel has a position in ", given.name, ": it names ",
                     listed(given.electrodes), ", and the recording has ",
                     listed(names_at(info, rows)),
                     ". Give the file that belongs to this recording, or make the names agree.");
  }
  const std::optional<Montage> cap = in_head_frame(given, layouts, said);
  if (!cap) {
    throw InputError("The positions in ", given.name,
                     " lie in one plane, and not on a head. Give them in three dimensions, or "
                     "leave the file out.");
  }
  forget_positions(info);
  take_positions(*cap, rows, info);
  take_landmarks(*cap, info);
}

void place_as_recorded(const std::vector<Montage>& layouts, MeasurementInfo& info,
                       Diagnostics& said) {
  const Indices rows = channels_where(info.channels, is_placed_electrode);
  const std::optional<Montage> cap =
      rows.empty() ? std::nullopt : in_head_frame(own_cap(info), layouts, said);
  forget_positions(info);
  if (cap) {
    for (Index e = 0; e < std::ssize(rows); ++e)
      info.channels[rows[e]].position = cap->positions.col(e);
    take_landmarks(*cap, info);
  } else if (!rows.empty()) {
    said += warning("electrodes-flat",
                    "The recording's electrode positions do not describe a head, and were not "
                    "used. Give a file of positions in three dimensions.");
  }
}

// Standard positions join measured ones only through a fit to those, or to measured fiducials.
Finding place_by_names(const std::vector<Montage>& layouts, MeasurementInfo& info) {
  Indices rows = channels_where(info.channels, std::mem_fn(&Channel::is_eeg));
  const NameIndex bipolar(bipolar_names(names_at(info, rows), layouts.front()));
  std::erase_if(rows, [&](Index c) { return bipolar.has(info.channels[c].name); });
  const Names names = names_at(info, rows);
  std::erase_if(rows, [&](Index c) { return info.channels[c].is_placed(); });
  const Montage* layout = rows.empty() ? nullptr : layout_for(names, layouts);
  if (layout == nullptr) return std::nullopt;

  if (const Montage measured = own_cap(info); !measured.electrodes.empty()) {
    const std::optional<Transform> onto = layout_onto(*layout, measured);
    const Names placed = onto ? take_positions(moved(*onto, *layout), rows, info) : Names();
    if (placed.empty()) return std::nullopt;
    return note("electrodes-by-name", "There is no position for ", listed(placed), ", so that of ",
                layout->name, " was fitted among the other electrodes.")
        .on(placed);
  }
  const Montage cap = head_frame_of(info.fiducials)
                          ? moved(similarity(layout->fiducials, info.fiducials), *layout)
                          : *layout;
  const Names placed = take_positions(cap, rows, info);
  take_landmarks(cap, info);
  // A name of the 10-05 system means one place, but any maker may number a cap from A1 or E1.
  const bool is_certain = layout == layouts.data();
  Diagnostic said = note("electrodes-by-name", "The recording has no electrode positions, so ",
                         placed.size(), " were taken by name from ", layout->name, ". ",
                         is_certain ? "Measured positions would be better by 5 to 10 mm."
                                    : "If the cap was another, give a file of its positions.");
  if (!is_certain) said.severity = Severity::kWarning;
  return said;
}

}  // namespace

Diagnostics place_electrodes(MeasurementInfo& info, const Montage* given,
                             const std::vector<Montage>& layouts) {
  Diagnostics said;
  if (given != nullptr) {
    place_from_file(*given, layouts, info, said);
  } else if (!info.in_head_frame || (!has_meg(info) && !has_head_size(own_cap(info).positions))) {
    place_as_recorded(layouts, info, said);
  }
  info.in_head_frame = true;
  said += place_by_names(layouts, info);
  return said;
}

}  // namespace qm

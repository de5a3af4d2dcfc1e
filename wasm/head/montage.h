// Standard electrode layouts, and what a channel's name says about its electrode.
#pragma once

#include "head/recording.h"

namespace qm {

// Pairs of places, in a list of channels and in a montage, that name the same electrode.
struct Namesakes {
  Indices channels;
  Indices electrodes;

  Index count() const { return std::ssize(channels); }
};

struct Montage {
  std::string name;
  Names electrodes;
  Points positions;  // in head coordinates, for the standard layouts
  // A user's file has positions in any unit, with axes to the right ear, the nose and up.
  Points fiducials;  // left ear, nasion, right ear; or none
  Points head_shape;
  bool has_known_axes = true;  // false for a plain table, which may have x to the nose

  // `Fp1`, `FP1`, `Fp1.` and `EEG Fp1-Ref` name one electrode.
  std::optional<Index> find(const std::string& channel) const;
  // Pairs channels with electrodes. Unlike `find`, it allows for free spelling in the montage's own
  // names too, and for T7 in place of T3.
  Namesakes namesakes(const Names& channels) const;
};

// The layout that these channels are named after, or null. The first is the 10-05 system.
const Montage* layout_for(const Names& channels, const std::vector<Montage>& layouts);

// The channels among these that are the difference of two electrodes of the layout, such as
// `Fp1-F3`. Names that all end in the same electrode, or in an ear's, have a common reference.
Names bipolar_names(const Names& channels, const Montage& layout);

}  // namespace qm

// Standard electrode layouts, and what a channel's name says about its electrode.
#pragma once

#include "head/recording.h"

namespace qm {

struct Montage {
  std::string name;
  Names electrodes;
  Points positions;  // in head coordinates, for the standard layouts
  // A user's file has positions in any unit, with axes to the right ear, the nose and up.
  Points fiducials;  // left ear, nasion, right ear; or none
  Points head_shape;

  // `Fp1`, `FP1`, `Fp1.` and `EEG Fp1-Ref` name one electrode.
  std::optional<Index> find(const std::string& channel) const;
};

// The channels among these that are the difference of two electrodes of the layout, such as
// `Fp1-F3`. Names that all end in the same electrode, or in an ear's, have a common reference.
Names bipolar_names(const Names& channels, const Montage& layout);

}  // namespace qm

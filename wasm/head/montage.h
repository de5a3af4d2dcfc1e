// Standard electrode layouts, and what a channel's name says about its electrode.
#pragma once

#include "head/recording.h"

namespace qm {

struct Montage {
  std::string name;
  Names electrodes;
  Points positions;  // in head coordinates, on the template's scalp

  // `Fp1`, `FP1`, `Fp1.` and `EEG Fp1-Ref` name one electrode.
  std::optional<Index> find(const std::string& channel) const;
};

// The channels among these that are the difference of two electrodes of the layout, such as
// `Fp1-F3`. Names that all end in the same electrode, or in an ear's, have a common reference.
Names bipolar_names(const Names& channels, const Montage& layout);

}  // namespace qm

// The built-in head, which also stands in for subjects who come without a forward solution.
#pragma once

#include "head/forward.h"
#include "head/meg_gain.h"
#include "head/montage.h"
#include "support/memo.h"

namespace qm {

// Geometry in MRI coordinates.
struct TemplateHead {
  std::vector<SourcePart> hemispheres;
  Mesh inner_skull;
  Mesh scalp;
  Points fiducials;  // left ear, nasion, right ear
  Transform mri_to_head = Transform::Identity();
  std::vector<Channel> sensors;
  Transform device_to_head = Transform::Identity();  // a typical one
  CoilShapes coil_shapes;
  std::vector<Montage> montages;  // the 10-05 system first
  Names region_names;
  Indices regions;  // of each vertex, in one hemisphere after the other

  // The built-in array over the template's own head, digitised without error.
  MeasurementInfo measurement_info() const;
};

struct TemplateForward {
  Forward forward;
  std::optional<Conductor> conductor;  // with MEG
  std::optional<Sphere> eeg_sphere;    // with EEG
};

// The gain for some of a recording's channels, with the template placed by `mri_to_head`.
TemplateForward template_forward(const TemplateHead& head, const Transform& mri_to_head,
                                 const MeasurementInfo& info, const std::vector<Channel>& channels,
                                 const Memo& memo, const Progress& progress);

}  // namespace qm

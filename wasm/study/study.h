// From whatever files there are to a whitened head and responses on its channels.
#pragma once

#include "head/template_head.h"
#include "localize/model.h"
#include "study/channel_selection.h"

namespace qm {

// Any may be null. With nothing but the template, the study is the built-in head; with no
// recording, it serves simulation.
struct StudyInputs {
  const Recording* recording = nullptr;
  const Forward* forward = nullptr;
  const Covariance* covariance = nullptr;
  const TemplateHead* template_head = nullptr;
  Memo memo;  // of the template's MEG gain
};

struct StudyOptions {
  Modality channels = Modality::kAuto;
  Names excluded;
  Names kept;  // even if they are marked or found to be bad
  WhitenerOptions whitening;
  bool subtract_baseline = false;  // always done where the noise is estimated from the baseline
};

struct Study {
  Model model;
  MeasurementInfo info;  // of the recording, or of the forward solution without one
  std::vector<Response> conditions;
  std::vector<DroppedChannel> dropped;
  Names projectors;
  Covariance covariance;  // on the model's channels, before projection
  Transform device_to_head = Transform::Identity();
  std::optional<Transform> mri_to_head;
  std::optional<Conductor> conductor;  // the template's
  std::optional<Sphere> eeg_sphere;
  bool built_in = false;
  bool on_template = false;
  // Each step that stood in for a missing file, and whatever makes a result doubtful.
  Diagnostics diagnostics;
};

// `keep_gain`, if given, receives the gain before whitening, on the model's channels.
Study make_study(const StudyInputs& inputs, const StudyOptions& options, const Progress& progress,
                 Blocks* keep_gain = nullptr);

}  // namespace qm

#pragma once

#include "head/template_head.h"

namespace qm {

struct Coregistration {
  Transform mri_to_head = Transform::Identity();
  double scale = 1;
  Index points = 0;     // of the head shape that were used
  double distance = 0;  // their median distance from the fitted scalp
};

// Turns, moves and scales the template: onto the fiducials first, and then onto the head shape by
// iterated closest points. With neither, the template keeps its own place.
Coregistration fit_template(const TemplateHead& head, const MeasurementInfo& info);

}  // namespace qm

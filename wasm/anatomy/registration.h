// Where a head lies in MNI305, the standard space of the template.
#pragma once

#include "anatomy/nearest.h"
#include "study/study.h"

namespace qm {

// What was matched to the template, from the best to the worst.
enum class Matched : std::uint8_t { kTemplate, kCortex, kHeadShape, kFiducials, kNothing };

struct Registration {
  Transform head_to_mni = Transform::Identity();
  Matched matched = Matched::kTemplate;
  std::optional<double> distance;  // m: the median that is left between what was matched
};

// An affine fit of a cortex to the template's, by closest points in both directions. None if the
// points are not a whole cortex. `start` places them roughly.
std::optional<Registration> register_cortex(const Points& points, const Nearest& template_cortex,
                                            const Transform& start);

Registration register_head(const Study& study, const TemplateHead& head,
                           const Nearest& template_cortex);

}  // namespace qm

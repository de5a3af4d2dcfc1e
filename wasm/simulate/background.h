// A continuous recording as the noise of recorded trials: which stretches of it serve what.
#pragma once

#include "head/raw.h"
#include "study/study.h"

namespace qm {

inline constexpr double kRecordedFrom = -0.2;     // s
inline constexpr double kRecordedTo = 0.5;        // s
inline constexpr double kBackgroundHighpass = 1;  // Hz

struct Background {
  // With a break at each end of a bad span, so that no filter reaches into one. It reads through
  // the recording that it was made from.
  Raw raw;
  std::vector<SampleRange> stretches;  // that the noise is cut from
  // Some single epochs of those, in which a study finds its rank and further bad channels.
  Recording recording;
  std::optional<Covariance> covariance;  // from other stretches, unless the user has one
  Diagnostics diagnostics;
};

Background survey_background(const Raw& raw, bool has_covariance, const StudyOptions& options,
                             const Progress& progress);

}  // namespace qm

// The core's option structs as flat JavaScript objects, in the units that people use. A field that
// is absent keeps the default written in its struct, and `defaults()` reports those same values.
#pragma once

#include "bindings/values.h"
#include "localize/settings.h"
#include "preprocess/average.h"
#include "simulate/recorded.h"

namespace qm::js {

Settings to_settings(const val& from);
TrialOptions to_trial_options(const val& from);
RecordedOptions to_recorded_options(const val& from);
StudyOptions to_study_options(const val& from);
AveragingOptions to_averaging_options(const val& from);
val to_js(const AveragingOptions& options);
std::string name_of(ChannelType type);

// The defaults, the methods, and the names of each choice.
val catalog();

}  // namespace qm::js

// Formats for EEG say little about a channel but its name and unit.
#pragma once

#include "head/recording.h"

namespace qm::io {

// Volts in one of a unit such as "uV", "µV" or "mV"; none for any other unit.
std::optional<double> volts_in(const std::string& unit);

// EOG, ECG, a trigger or another sensor where the name or a stated type says so, and otherwise EEG.
ChannelType type_by_name(const std::string& name);

}  // namespace qm::io

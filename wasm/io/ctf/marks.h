// What the operator marked: events, classes of trials, and bad channels and spans.
#pragma once

#include "head/raw.h"
#include "io/ctf/res4.h"

namespace qm::io::ctf {

// From BadChannels.
Names read_bad_channels(const Header& header, const Surroundings& around);

struct TrialClass {
  std::string name;  // of all its classes but BAD; it may be empty
  bool is_bad = false;
  bool is_average = false;
  bool is_plus_minus = false;
  bool is_spread = false;  // a standard deviation or the like
};

// From ClassFile.cls: one for each trial.
std::vector<TrialClass> read_classes(Index trials, const Surroundings& around);

// Events from MarkerFile.mrk, and bad spans from bad.segments and the classes.
void read_marks(const Header& header, const std::vector<TrialClass>& classes,
                const Surroundings& around, Raw& raw);

}  // namespace qm::io::ctf

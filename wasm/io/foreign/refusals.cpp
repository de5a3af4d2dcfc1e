#include "io/foreign/foreign.h"
#include "io/foreign/signatures.h"

namespace qm::io::foreign {
namespace {

std::string python_string(const std::string& name) {
  std::string literal = "\"";
  for (const char letter : name) {
    if (letter == '"' || letter == '\\') literal += '\\';
    literal += letter;
  }
  return literal + '"';
}

// The line comes last and has no full stop, so that it can be copied.
InputError refusal(std::string_view what, std::string_view reader, const std::string& arguments,
                   std::string_view remedy = "Convert it to FIF with MNE-Python") {
  return InputError("This is ", what, ", which is not read here. ", remedy, ": mne.io.read_raw_",
                    reader, "(", arguments, ").save(\"converted_raw.fif\")");
}

// FieldTrip's structures lack the sensors' details, which MNE-Python takes from an `info`.
InputError fieldtrip_refusal(std::string_view what, const File& file) {
  return refusal(what, "fieldtrip", python_string(file.name) + ", info",
                 "If it is FieldTrip's, convert it to FIF with MNE-Python, given the info of the "
                 "original recording (epochs need mne.read_epochs_fieldtrip)");
}

InputError refusal_of(System system, const File& file) {
  const std::string name = python_string(file.name);
  switch (system) {
    case System::kMatlab73:
      if (lower_case(file.name).ends_with(".mat"))
        return fieldtrip_refusal("a MATLAB 7.3 file", file);
      return refusal("a MATLAB 7.3 file", "eeglab", name,
                     "Save it from EEGLAB in an older MATLAB format, or convert it to FIF with "
                     "MNE-Python and pymatreader");
    case System::kKit:
      return refusal(
          "a KIT (Yokogawa, Ricoh) file", "kit", name + ", mrk, elp, hsp",
          "Convert it to FIF with MNE-Python, given its marker, point and head-shape files");
    case System::kBtiSamples:
      return refusal("a 4D (BTi) recording", "bti", name);
    case System::kBtiSideFile:
      return refusal("part of a 4D (BTi) recording", "bti", "\"c,rfDC\"");
    case System::kEgiBinary:
      return refusal("an EGI simple binary recording", "egi", name);
    case System::kEgiFolder:
      return refusal("part of an EGI .mff folder", "egi", "\"recording.mff\"");
    case System::kAnt:
      return refusal("an ANT Neuro recording", "ant", name);
    case System::kCurry:
      return refusal("a Neuroscan Curry recording", "curry", name);
    case System::kNeuroscan:
      break;
  }
  // Its epochs (.eeg) and averages (.avg) have the same header, and no reader in MNE-Python.
  if (lower_case(file.name).ends_with(".cnt")) return refusal("a Neuroscan recording", "cnt", name);
  return refusal("a Neuroscan file", "cnt", "\"recording.cnt\"",
                 "Convert the continuous recording to FIF with MNE-Python");
}

}  // namespace

bool recognizes(Bytes start, const File& file) {
  return system_of(start, file) || description_of(start, file);
}

Contents read(const File& file, const Surroundings& /*around*/) {
  const Buffer start = file.start(kRecognizedBytes);
  if (const std::optional<System> system = system_of(start, file)) throw refusal_of(*system, file);
  return Unused{description_of(start, file).value_or("a file of another kind")};
}

void refuse_fieldtrip(const File& file) {
  throw fieldtrip_refusal("a MATLAB file without an EEGLAB dataset", file);
}

}  // namespace qm::io::foreign

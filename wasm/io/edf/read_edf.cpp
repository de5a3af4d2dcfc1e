#include <algorithm>

#include "io/channel_kinds.h"
#include "io/edf/annotation_lists.h"
#include "io/edf/edf.h"
#include "io/edf/samples.h"
#include "io/header_fields.h"

namespace qm::io::edf {
namespace {

// For a file none of whose electrodes has a unit. "?V" is a "µV" that lost its first letter.
Finding assume_units(std::vector<Signal>& signals) {
  std::vector<Signal*> unitless;
  double largest = 0;
  for (Signal& signal : signals) {
    if (type_by_name(signal.label) != ChannelType::kEeg) continue;
    if (volts_in(signal.unit)) return std::nullopt;
    if (!signal.unit.empty() && !signal.unit.ends_with('V')) continue;
    unitless.push_back(&signal);
    largest = std::max({largest, std::abs(signal.physical_min), std::abs(signal.physical_max)});
  }
  if (unitless.empty()) return std::nullopt;
  // No amplifier's range is as small as 1 µV, or as large as 1 V.
  const char* unit = largest < 1 ? "V" : "\u00B5V";
  for (Signal* signal : unitless) signal->unit = unit;
  return warning("unit-assumed", "The file gives no unit for the EEG, which was taken to be in ",
                 unit, ". If it is not, the sources' strengths are off, but not their places.");
}

ChannelType type_of(const Signal& signal) {
  const ChannelType named = type_by_name(signal.label);
  return named == ChannelType::kEeg && !volts_in(signal.unit) ? ChannelType::kOther : named;
}

bool has_range(const Signal& signal) {
  return signal.physical_max != signal.physical_min && signal.digital_max != signal.digital_min;
}

Scaling scaling_of(const Signal& signal, const Header& header) {
  const bool is_trigger = type_of(signal) == ChannelType::kTrigger;
  // BioSemi's status is bits, whatever range it claims. Converters to BDF+ scale codes from 0 up.
  const std::string name = lower_case(signal.label);
  if (header.width == 3 && (name == "status" || name == "trigger") &&
      (!header.is_plus || signal.physical_min < 0))
    return {1, 0, true};
  const auto span = [](double from, double to) { return from == to ? 1 : to - from; };
  const double gain =
      span(signal.physical_min, signal.physical_max) / span(signal.digital_min, signal.digital_max);
  const double unit = is_trigger ? 1 : volts_in(signal.unit).value_or(1);
  return {unit * gain, unit * (signal.physical_min - gain * signal.digital_min), is_trigger};
}

Finding mark_rangeless(const std::vector<Signal>& signals, MeasurementInfo& info) {
  for (std::size_t s = 0; s < signals.size(); ++s) {
    if (info.channels[s].is_eeg() && !has_range(signals[s]))
      info.bads.push_back(info.channels[s].name);
  }
  if (info.bads.empty()) return std::nullopt;
  return warning(
             "no-range", "The header gives no range for ", listed(info.bads),
             ", so their scale is unknown and they were marked bad. Export the recording again.")
      .on(info.bads);
}

// The EEG's samples in a record. A microphone may pass for an electrode, and so may slow sensors:
// this is the highest count that a third of the channels reach.
std::int64_t common_count(const std::vector<Signal>& signals, const Indices& eeg) {
  Indices counts;
  for (const Index row : eeg) counts.push_back(static_cast<Index>(signals[row].per_record));
  if (eeg.empty()) {
    for (const Signal& signal : signals) counts.push_back(static_cast<Index>(signal.per_record));
  }
  std::sort(counts.begin(), counts.end());
  return counts[2 * counts.size() / 3];
}

Finding note_other_rates(const SampleReader& reader, const MeasurementInfo& info) {
  Names others;
  bool has_eeg = false;
  for (std::size_t s = 0; s < info.channels.size(); ++s) {
    if (reader.header.signals[s].per_record == reader.per_record) continue;
    others.push_back(info.channels[s].name);
    has_eeg = has_eeg || info.channels[s].is_eeg();
  }
  if (others.empty()) return std::nullopt;
  Diagnostic found = note("mixed-rates", "Channels of another rate were brought to ",
                          info.sample_rate, " Hz: ", listed(others), ".");
  if (has_eeg) {
    found.severity = Severity::kWarning;
    found.message += " Some count as EEG: exclude them, unless they are scalp electrodes.";
  }
  return std::move(found).on(others);
}

// The frequency after "HP:" or "LP:", or 0.
double cutoff_in(std::string_view filters, std::string_view key) {
  const std::size_t at = filters.find(key);
  if (at == std::string_view::npos) return 0;
  const std::string_view rest = without_blanks(filters.substr(at + key.size()));
  const std::string_view number = rest.substr(0, rest.find_first_not_of("0123456789.,"));
  const double value = decimal_in(number).value_or(0);
  const std::string_view unit = without_blanks(rest.substr(number.size()));
  if (unit.starts_with('s') && value > 0) return 1 / (2 * M_PI * value);  // a time constant
  return unit.starts_with('k') ? 1000 * value : value;
}

// The narrowest band among the electrodes.
void read_filters(const std::vector<Signal>& signals, const Indices& eeg, MeasurementInfo& info) {
  double highpass = 0;
  double lowpass = info.sample_rate / 2;
  for (const Index row : eeg) {
    highpass = std::max(highpass, cutoff_in(signals[row].filters, "HP:"));
    const double cutoff = cutoff_in(signals[row].filters, "LP:");
    if (cutoff > 0) lowpass = std::min(lowpass, cutoff);
  }
  set_band(highpass, lowpass, info);
}

}  // namespace

Contents read(const File& file, const Surroundings& /*around*/) {
  SampleReader reader{file, read_header(file)};
  Header& header = reader.header;
  if (header.signals.empty()) return Unused{"an EDF file of annotations without signals"};
  if (header.record_seconds <= 0) throw damaged("a record lasts ", header.record_seconds, " s");

  Raw raw;
  MeasurementInfo& info = raw.info;
  raw.diagnostics = header.diagnostics;
  raw.diagnostics += assume_units(header.signals);
  for (const Signal& signal : header.signals) {
    info.channels.push_back({signal.label, type_of(signal)});
    reader.scalings.push_back(scaling_of(signal, header));
  }
  raw.diagnostics += number_duplicates(info.channels);
  raw.diagnostics += mark_rangeless(header.signals, info);

  const Indices eeg = channels_where(info.channels, std::mem_fn(&Channel::is_eeg));
  reader.per_record = common_count(header.signals, eeg);
  info.sample_rate = static_cast<double>(reader.per_record) / header.record_seconds;
  check_sample_rate(info.sample_rate);
  const double samples =
      static_cast<double>(reader.per_record) * static_cast<double>(header.records);
  check_limit(samples, kMostSamples, "samples");
  raw.samples = static_cast<Index>(samples);
  raw.diagnostics += note_other_rates(reader, info);
  read_filters(header.signals, eeg, info);

  read_annotations(file, header, raw);
  raw.read = std::move(reader);
  return raw;
}

}  // namespace qm::io::edf

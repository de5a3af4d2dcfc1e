#include "io/eeglab/eeglab.h"

#include "io/eeglab/chanlocs.h"
#include "io/eeglab/events.h"
#include "io/foreign/foreign.h"

namespace qm::io::eeglab {
namespace {

constexpr double kMicrovolt = 1e-6;
// One trial that begins before time zero is an average or an epoch, unless it is longer than this.
constexpr double kLongestEpochSeconds = 20;

// EEGLAB saved one structure, EEG, until 2021, and has saved its fields as variables since.
Fields read_dataset(const File& file, const Surroundings& around) {
  const Names wanted{"EEG",   "ALLEEG", "data",     "nbchan",   "pnts",  "trials",
                     "srate", "xmin",   "chanlocs", "chaninfo", "event", "icaweights"};
  Fields fields = read_variables(file, around, wanted);
  for (int depth = 0; depth < 2; ++depth) {  // scripts sometimes wrap it twice
    const Array inner = fields["EEG"].is_struct() ? fields["EEG"] : fields["ALLEEG"];
    if (!inner.is_struct()) break;
    if (inner.size() > 1) {
      throw InputError("The file holds several EEGLAB datasets. Save the one that you want by ",
                       "itself, with pop_saveset.");
    }
    fields = inner.fields(wanted);
  }
  return fields;
}

Index count_in(const Array& field, double otherwise, double limit, const char* what) {
  const double count = field.number().value_or(otherwise);
  if (!(count >= 1) || count != std::floor(count)) throw damaged("it has no ", what);
  check_limit(count, limit, what);
  return static_cast<Index>(count);
}

// Single precision and little-endian, with no header.
StoredNumbers samples_beside(const File& set, const std::string& named, const Surroundings& around,
                             Raw& raw) {
  if (lower_case(named).ends_with(".dat")) {
    throw InputError("The samples are in a .dat file, which EEGLAB no longer writes. Load the ",
                     "dataset in EEGLAB, and save it again.");
  }
  Names names{set.stem() + ".fdt"};
  if (lower_case(named).ends_with(".fdt")) names.insert(names.begin(), named);
  const File file = around.require(names, "its samples");
  if (!lower_case(named).ends_with(lower_case(file.name))) {
    raw.diagnostics += note("companion-renamed", "The samples were read from ", file.name,
                            ", since the file that the header names is not there.");
  }
  const std::uint64_t count = static_cast<std::uint64_t>(raw.samples) * raw.info.channels.size();
  if (file.size != sizeof(float) * count) {
    throw InputError(file.name, " has ", file.size, " bytes where ", sizeof(float) * count,
                     " are expected: it ",
                     file.size < sizeof(float) * count ? "is truncated, or " : "",
                     "belongs to another dataset. Copy or save both files again.");
  }
  return {file, 0, count};
}

StoredNumbers samples_inside(const Array& data, const Raw& raw) {
  const auto channels = static_cast<double>(raw.info.channels.size());
  if (!data.is_numeric() || data.size() != channels * static_cast<double>(raw.samples) ||
      (channels > 1 && data.rows() != channels)) {
    throw damaged("its data are not ", raw.info.channels.size(), " channels of ", raw.samples,
                  " samples");
  }
  return data.numbers();
}

// The weights lose a row for each component that is removed. They also have fewer if ICA ran on
// principal components, which leaves the data whole. So this is a hint, and not the rank.
Finding check_components(const Array& weights) {
  if (weights.size() == 0 || weights.rows() >= weights.columns()) return std::nullopt;
  return note("ica-components", "The dataset has ", std::lround(weights.rows()),
              " independent components for ", std::lround(weights.columns()),
              " channels, so some may have been removed. The rank is found from the data, unless "
              "you give one.");
}

}  // namespace

bool recognizes(Bytes start, const File& /*file*/) { return is_matlab5(start); }

Contents read(const File& file, const Surroundings& around) {
  Fields eeg = read_dataset(file, around);
  if (!eeg.contains("data") || !eeg.contains("srate")) {
    // One that was cut between two variables still has some of them.
    if (eeg.contains("nbchan")) throw truncated();
    foreign::refuse_fieldtrip(file);
  }
  const Array& data = eeg["data"];
  const bool is_inside = !data.is_text();
  const Index channels =
      count_in(eeg["nbchan"], is_inside ? data.rows() : 0, kMostChannels, "channels");
  const Index length =
      count_in(eeg["pnts"], is_inside ? data.columns() : 0, kMostSamples, "samples");
  const Index trials = count_in(eeg["trials"], 1, kMostEvents, "epochs");
  check_limit(static_cast<double>(length) * static_cast<double>(trials), kMostSamples, "samples");

  Raw raw{.samples = length * trials};
  const double rate = raw.info.sample_rate = eeg["srate"].number().value_or(0);
  if (rate < 1 || rate > 1e7) throw damaged("it has no plausible sample rate");
  read_chanlocs(eeg["chanlocs"], eeg["chaninfo"], channels, raw);
  StoredNumbers stored =
      is_inside ? samples_inside(data, raw) : samples_beside(file, data.label(), around, raw);
  read_events(eeg["event"], raw);
  raw.diagnostics += check_components(eeg["icaweights"]);

  const double first_time = eeg["xmin"].number().value_or(0);
  if (trials > 1 ||
      (first_time < 0 && static_cast<double>(length) <= kLongestEpochSeconds * rate)) {
    if (std::abs(first_time) * rate > kMostSamples)
      throw damaged("its epochs have no plausible start");
    raw.epochs = name_epochs(raw, length, first_time);
  }

  std::vector<double> factors;
  factors.reserve(raw.info.channels.size());
  for (const Channel& channel : raw.info.channels)
    factors.push_back(channel.type == ChannelType::kTrigger ? 1 : kMicrovolt);
  raw.read = [stored = std::move(stored), factors](Index first, const Indices& rows,
                                                   const Eigen::Ref<MatrixF>& into) {
    stored.read(factors, first, rows, into);
  };
  return raw;
}

}  // namespace qm::io::eeglab

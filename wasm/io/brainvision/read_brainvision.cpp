#include "io/brainvision/brainvision.h"
#include "io/brainvision/channels.h"
#include "io/brainvision/markers.h"
#include "io/brainvision/values.h"
#include "io/header_fields.h"
#include "linalg/order.h"

namespace qm::io::brainvision {
namespace {

// Serves as Raw::read.
struct SampleReader {
  Values values;
  VectorF scales;
  Indices triggers;
  Index stored_channels = 0;
  std::int64_t samples = 0;
  bool is_vectorized = false;  // channel after channel, and otherwise sample after sample

  void operator()(Index first, const Indices& rows, Eigen::Ref<MatrixF> into) const {
    const Index block = kFetchedBytes / sizeof(float) / (is_vectorized ? 1 : stored_channels);
    std::vector<float> stored;
    for (Index done = 0; done < into.cols();) {
      const Index count = std::min(block, into.cols() - done);
      const std::int64_t from = first + done;
      stored.resize(count * (is_vectorized ? 1 : stored_channels));
      if (is_vectorized) {
        for (Index r = 0; r < std::ssize(rows); ++r) {
          values.read(rows[r] * samples + from, stored);
          for (Index s = 0; s < count; ++s) into(r, done + s) = scales[rows[r]] * stored[s];
        }
      } else {
        values.read(from * stored_channels, stored);
        for (Index s = 0; s < count; ++s) {
          for (Index r = 0; r < std::ssize(rows); ++r)
            into(r, done + s) = scales[rows[r]] * stored[s * stored_channels + rows[r]];
        }
      }
      done += count;
    }
    for (Index r = 0; r < std::ssize(rows); ++r) {
      if (!std::binary_search(triggers.begin(), triggers.end(), rows[r])) continue;
      for (Index s = 0; s < into.cols(); ++s) into(r, s) = std::nearbyint(into(r, s));
    }
  }
};

// Users rename the three files, and leave the old names in the header.
File companion(const File& file, const Surroundings& around, const std::string& stated,
               Names extensions, std::string_view purpose, Diagnostics& diagnostics) {
  if (std::optional<File> found = around.find(stated)) return std::move(*found);
  if (const std::size_t dot = stated.find_last_of("./\\");
      dot != std::string::npos && stated[dot] == '.')
    extensions.insert(extensions.begin(), stated.substr(dot));
  Names wanted;
  if (!stated.empty()) wanted.push_back(stated);
  for (const std::string& extension : extensions) wanted.push_back(file.stem() + extension);
  File found = around.require(wanted, purpose);
  // "$b" is the format's own way to say the header's name.
  if (!stated.empty() && !stated.starts_with("$b")) {
    diagnostics += note("companion-renamed", "The header names ", stated, ", which is not there. ",
                        found.name, " was read in its place.");
  }
  return found;
}

// The header's DataPoints is optional, and the size of the data decides.
void count_samples(const Sections& header, SampleReader& reader, Diagnostics& diagnostics) {
  const Values& values = reader.values;
  if (values.count % reader.stored_channels != 0) throw truncated();
  reader.samples = values.count / reader.stored_channels;
  const auto held = static_cast<double>(reader.samples);
  check_limit(held, kMostSamples, "samples");
  if (values.per_line > 0 &&
      values.per_line != (reader.is_vectorized ? reader.samples : reader.stored_channels))
    throw damaged("its lines of samples do not fit ", reader.stored_channels, " channels");
  const double stated = header.count(kCommon, "datapoints");
  if (stated == 0 || stated == held) return;
  // With the wrong length, every channel but the first would start in the wrong place.
  if (reader.is_vectorized)
    throw stated > held ? truncated() : damaged("it has more samples than its header counts");
  if (stated < held) return;
  diagnostics += warning("ends-early", "The file has ", reader.samples,
                         " samples, and its header counts more. If it was not cropped on purpose, ",
                         "copy it again.");
}

SampleReader open_samples(const File& file, const Surroundings& around, const Sections& header,
                          Raw& raw) {
  SampleReader reader;
  reader.scales = read_channels(header, raw.info);
  reader.triggers = channels_of_type(raw.info.channels, ChannelType::kTrigger);
  // The data of an .ahdr have one more channel than it lists, and nothing else tells.
  reader.stored_channels =
      reader.scales.size() + (lower_case(file.name).ends_with(".ahdr") ? 1 : 0);
  const std::string order = header.choice(kCommon, "dataorientation");
  reader.is_vectorized = order == "vectorized";
  if (!reader.is_vectorized && order != "multiplexed" && !order.empty())
    throw damaged("its DataOrientation is neither MULTIPLEXED nor VECTORIZED");
  const std::string format = header.choice(kCommon, "dataformat");
  if (format != "binary" && format != "ascii" && !format.empty())
    throw damaged("its DataFormat is neither BINARY nor ASCII");

  const File data = companion(file, around, header.value(kCommon, "datafile"), {".eeg", ".dat"},
                              "the samples", raw.diagnostics);
  try {
    reader.values = format == "binary" ? binary_values(data, header) : text_values(data, header);
    count_samples(header, reader, raw.diagnostics);
  } catch (const InputError& error) {
    throw InputError(data.name, ": ", error.what());
  }
  return reader;
}

// Each epoch of an averaged export is a response.
Recording averages_in(const Raw& raw, const Sections& header) {
  const double values =
      static_cast<double>(raw.samples) * static_cast<double>(raw.info.channels.size());
  check_limit(values, kMostHeldBytes / 32, "averaged values");
  constexpr double kMostResponses = 1000;
  check_limit(static_cast<double>(raw.epochs->events.size()), kMostResponses, "averages");
  const double averages = std::clamp(header.count(kCommon, "averagedsegments"), 1.0, kMostEvents);
  const Indices rows = first_indices(std::ssize(raw.info.channels));
  const StoredEpochs& epochs = *raw.epochs;
  Recording recording{.info = raw.info, .diagnostics = raw.diagnostics};
  for (Index e = 0; e < std::ssize(epochs.events); ++e) {
    const SampleRange range{e * epochs.length, (e + 1) * epochs.length};
    recording.conditions.push_back({text("Average ", e + 1), static_cast<Index>(averages),
                                    epochs.first_time, raw.info.sample_rate,
                                    raw.read_range(range, rows).cast<double>()});
  }
  return recording;
}

std::string opening_text(Bytes start) { return lower_case(decode_saved_text(start)); }

}  // namespace

bool recognizes(Bytes start, const File& /*file*/) {
  // Other makers' exports vary the first line, or leave it out.
  const std::string opening = "\n" + opening_text(start);
  const std::string title = channel_key(opening.substr(1, opening.find('\n', 1) - 1));
  return (title.starts_with("brainvision") && title.find("file") != std::string::npos) ||
         opening.find("\n[common infos]") != std::string::npos;
}

Contents read(const File& file, const Surroundings& around) {
  const Sections header(file);
  if (header.value(kCommon, "numberofchannels").empty()) {
    const std::string opening = opening_text(file.start(kRecognizedBytes));
    if (opening.find("marker file") != std::string::npos ||
        opening.find("[marker infos]") != std::string::npos)
      return Unused{
          "the markers of a BrainVision recording, which is opened by giving its .vhdr file"};
  }
  if (const std::string type = header.choice(kCommon, "datatype");
      !type.empty() && type != "timedomain") {
    throw InputError("The file holds ", header.value(kCommon, "datatype"),
                     " data, and not samples in time. Export the step before that transform.");
  }

  Raw raw;
  const double microseconds =
      required_decimal(header.value(kCommon, "samplinginterval"), "the sampling interval");
  raw.info.sample_rate = microseconds > 0 ? 1e6 / microseconds : 0;
  check_sample_rate(raw.info.sample_rate);
  SampleReader reader = open_samples(file, around, header, raw);
  raw.samples = static_cast<Index>(reader.samples);
  raw.read = std::move(reader);
  raw.diagnostics += number_duplicates(raw.info.channels);
  read_filters(header, raw.info);

  if (const std::string name = header.value(kCommon, "markerfile"); !name.empty()) {
    const File markers = companion(file, around, name, {".vmrk"}, "the markers", raw.diagnostics);
    read_markers(Sections(markers), raw);
  }
  raw.epochs = find_epochs(header, raw);
  if (!raw.epochs) return raw;
  if (header.choice(kCommon, "averaged") == "yes") return averages_in(raw, header);
  raw.events.clear();
  for (const std::string& name : raw.epochs->events)
    raw.events.push_back({std::ssize(raw.events) * raw.epochs->length, name});
  return raw;
}

}  // namespace qm::io::brainvision

// Evoked, epoched and continuous data, each as a list of responses.
#include <charconv>
#include <map>
#include <utility>

#include "head/name_index.h"
#include "io/fif/codes.h"
#include "io/fif/info.h"
#include "io/fif/readers.h"

namespace qm::io::fif {
namespace {

void check_size(double channels, double samples, double conditions) {
  check_limit(samples, limit::kSamples, "samples in one response");
  check_limit(conditions, limit::kConditions, "or more conditions");
  check_limit(channels * samples * conditions, limit::kDataValues,
              "or more values in its averages");
}

void check_duration(double samples, double sample_rate) {
  if (samples / sample_rate <= limit::kContinuousSeconds) return;
  throw InputError("The file holds over ", limit::kContinuousSeconds,
                   " s of continuous data, which is no average. ",
                   "Cut it into epochs and save those, or their average.");
}

void calibrate(Matrix& data, const std::vector<Channel>& channels, bool with_range) {
  for (Index c = 0; c < data.rows(); ++c)
    data.row(c) *= channels[c].calibration * (with_range ? channels[c].range : 1);
}

// One matrix, or one tag for each channel.
Matrix read_samples(const Block& aspect, Index channels) {
  std::vector<const Tag*> rows;
  for (const Tag& found : aspect.tags) {
    if (found.kind == tag::kEpoch) rows.push_back(&found);
  }
  if (rows.size() == 1 && rows[0]->is_matrix()) {
    if (rows[0]->array(2).shape[0] != channels) throw damaged("the data do not match the channels");
    return rows[0]->matrix();
  }
  if (std::ssize(rows) != channels || rows[0]->numbers().size() == 0)
    throw damaged("the data do not match the channels");
  const Index samples = rows[0]->numbers().size();
  check_size(static_cast<double>(channels), static_cast<double>(samples), 1);
  Matrix data(channels, samples);
  for (Index c = 0; c < channels; ++c) {
    const Numbers values = rows[c]->numbers();
    for (Index t = 0; t < samples; ++t) data(c, t) = values[t];
  }
  return data;
}

// A response may list channels of its own. Those of the header that it lacks become NaN.
Matrix in_header_order(const Matrix& data, const std::vector<Channel>& own,
                       const MeasurementInfo& info) {
  check_size(static_cast<double>(info.channels.size()), static_cast<double>(data.cols()), 1);
  const NameIndex index(names_of(own));
  Matrix ordered = Matrix::Constant(std::ssize(info.channels), data.cols(), std::nan(""));
  for (Index c = 0; c < ordered.rows(); ++c) {
    if (const auto row = index.find(info.channels[c].name)) ordered.row(c) = data.row(*row);
  }
  return ordered;
}

Response read_average(const Block& evoked, const Block& aspect, const MeasurementInfo& info) {
  const std::vector<Channel> own = read_channels(evoked);
  const std::vector<Channel>& channels = own.empty() ? info.channels : own;
  const Tag* rate = evoked.find(tag::kSampleRate);
  const Tag* start = evoked.find(tag::kFirstTime);
  Response response{.name = aspect.text_or(tag::kComment, evoked.text_or(tag::kComment, "")),
                    .averages = std::max(1, aspect.integer_or(tag::kAverages, 1)),
                    .sample_rate = rate == nullptr ? info.sample_rate : rate->real(),
                    .data = read_samples(aspect, std::ssize(channels)),
                    .is_plus_minus = aspect.integer_or(tag::kAspectKind, 0) == kPlusMinusAspect};
  if (response.sample_rate < 1) throw damaged("it has no plausible sample rate");
  response.first_time =
      start != nullptr
          ? start->real()
          : evoked.require(tag::kFirstSample, "the first sample").integer() / response.sample_rate;
  calibrate(response.data, channels, false);
  if (!own.empty()) response.data = in_header_order(response.data, own, info);
  return response;
}

// "name:1;other name:2"
std::map<int, std::string> event_names(const std::string& list) {
  std::map<int, std::string> names;
  std::size_t first = 0;
  for (std::size_t colon = list.find(':'); colon != std::string::npos;
       colon = list.find(':', colon + 1)) {
    int code = 0;
    const char* const last = list.data() + list.size();
    const auto [end, error] = std::from_chars(list.data() + colon + 1, last, code);
    if (error != std::errc() || (end != last && *end != ';')) continue;
    names.emplace(code, list.substr(first, colon - first));
    first = end - list.data() + 1;
  }
  return names;
}

}  // namespace

std::vector<Response> read_evoked(const std::vector<const Block*>& blocks,
                                  const MeasurementInfo& info) {
  std::vector<Response> responses;
  double values = 0;
  for (const Block* evoked : blocks) {
    for (const Block& aspect : evoked->children) {
      if (aspect.kind != block::kAspect && aspect.kind != block::kShieldedAspect) continue;
      if (aspect.integer_or(tag::kAspectKind, kAverageAspect) == kErrorAspect) continue;
      Response& response = responses.emplace_back(read_average(*evoked, aspect, info));
      if (response.name.empty()) response.name = text("Condition ", responses.size() - 1);
      values += static_cast<double>(response.data.size());
      check_size(0, static_cast<double>(response.data.cols()),
                 static_cast<double>(responses.size()));
      check_limit(values, limit::kDataValues, "or more values in its averages");
    }
  }
  if (responses.empty()) {
    throw InputError("The file holds no average, only standard errors. Save the averages instead.");
  }
  return responses;
}

std::vector<Response> read_epochs(const Block& epochs, const Block& root,
                                  const MeasurementInfo& info) {
  const Block* events = root.first(block::kEvents);
  if (events == nullptr || events->find(tag::kEvents) == nullptr) {
    throw InputError("The file holds no epoch. Check what was rejected, and save it again.");
  }
  const Numbers list = events->require(tag::kEvents, "events").numbers();
  const auto [values, shape] = epochs.require(tag::kEpoch, "the epochs' data").array(3);
  const Index channels = shape[1];
  const Index samples = shape[2];
  if (list.size() != 3 * shape[0] || channels != std::ssize(info.channels)) {
    throw damaged("the epochs do not match the events and channels");
  }

  std::map<double, Response> sums;
  for (Index e = 0; e < shape[0]; ++e) {
    if (!(std::abs(list[3 * e + 2]) < 2147483648.0)) throw damaged("an event has no code");
    const auto [entry, is_new] = sums.try_emplace(list[3 * e + 2]);
    Response& sum = entry->second;
    if (is_new) {
      check_size(static_cast<double>(channels), static_cast<double>(samples),
                 static_cast<double>(sums.size()));
      sum = {
          .averages = 0, .sample_rate = info.sample_rate, .data = Matrix::Zero(channels, samples)};
    }
    ++sum.averages;
    for (Index c = 0; c < channels; ++c) {
      for (Index t = 0; t < samples; ++t)
        sum.data(c, t) += values[(e * channels + c) * samples + t];
    }
  }

  std::map<int, std::string> names = event_names(events->text_or(tag::kComment, ""));
  std::vector<Response> responses;
  for (auto& [code, response] : sums) {
    const auto event = static_cast<int>(code);
    response.name = names.contains(event) ? names[event] : text(event);
    response.first_time =
        epochs.require(tag::kFirstSample, "the first sample").integer() / info.sample_rate;
    response.data /= static_cast<double>(response.averages);
    calibrate(response.data, info.channels, false);
    responses.push_back(std::move(response));
  }
  return responses;
}

Response read_continuous(const Block& raw, const MeasurementInfo& info) {
  const Index channels = std::ssize(info.channels);
  std::vector<std::pair<Index, Numbers>> buffers;  // each with its first sample
  double samples = 0;
  double skipped = 0;
  for (const Tag& found : raw.tags) {
    if (found.kind == tag::kSkip && !buffers.empty()) skipped += std::max(0, found.integer());
    if (found.kind != tag::kBuffer) continue;
    const Numbers values = found.numbers();
    if (values.size() % channels != 0) throw damaged("a data buffer does not match the channels");
    const double length = static_cast<double>(values.size()) / static_cast<double>(channels);
    samples += (std::exchange(skipped, 0) + 1) * length;
    check_duration(samples, info.sample_rate);
    check_size(static_cast<double>(channels), samples, 1);
    buffers.emplace_back(static_cast<Index>(samples - length), values);
  }
  if (samples == 0) throw damaged("it has no data buffer");

  Response response{.name = "Continuous",
                    .sample_rate = info.sample_rate,
                    .data = Matrix::Zero(channels, static_cast<Index>(samples))};
  for (const auto& [first, values] : buffers) {
    for (Index i = 0; i < values.size(); ++i)
      response.data(i % channels, first + i / channels) = values[i];
  }
  calibrate(response.data, info.channels, true);
  return response;
}

void append_part(Recording& whole, const Recording& part) {
  const auto mismatch = [] {
    return InputError("The parts of the split recording do not belong together. Save it again.");
  };
  if (part.kind != whole.kind || names_of(part.info.channels) != names_of(whole.info.channels))
    throw mismatch();
  if (part.info.sample_rate != whole.info.sample_rate) {
    throw InputError("This part has ", part.info.sample_rate,
                     " samples a second, and the part before it ", whole.info.sample_rate,
                     ". Give parts of one recording.");
  }
  const auto channels = static_cast<double>(whole.info.channels.size());
  for (const Response& more : part.conditions) {
    const auto same = std::find_if(whole.conditions.begin(), whole.conditions.end(),
                                   [&](const Response& r) { return r.name == more.name; });
    if (same == whole.conditions.end()) {
      check_size(channels, static_cast<double>(more.data.cols()),
                 static_cast<double>(whole.conditions.size() + 1));
      whole.conditions.push_back(more);
    } else if (whole.kind == RecordingKind::kContinuous) {
      const Index samples = same->data.cols() + more.data.cols();
      check_duration(static_cast<double>(samples), more.sample_rate);
      check_size(channels, static_cast<double>(samples), 1);
      same->data.conservativeResize(Eigen::NoChange, samples);
      same->data.rightCols(more.data.cols()) = more.data;
    } else {
      if (more.data.cols() != same->data.cols() || more.first_time != same->first_time)
        throw mismatch();
      same->averages += more.averages;
      same->data += (more.data - same->data) *
                    (static_cast<double>(more.averages) / static_cast<double>(same->averages));
    }
  }
  whole.next_part = part.next_part;
}

}  // namespace qm::io::fif

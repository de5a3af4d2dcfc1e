#include "simulate/background.h"

#include "preprocess/epochs.h"
#include "support/error.h"

namespace qm {
namespace {

using Stretches = std::vector<SampleRange>;

constexpr double kLongestPool = 120;             // s
constexpr double kMostPoolValues = 24e6;         // 78 s of 306 channels at 1 kHz, in every worker
constexpr double kStretchLength = 5;             // s, and up to twice that
constexpr double kNoiseOverHeldOut = 2;          // in length
constexpr double kLeastBackground = 2;           // s
constexpr double kLeastBackgroundToDivide = 30;  // s
// Under this, the 40 epochs of one trial must overlap.
constexpr double kAmplePool = 28;  // s
// The low-passed kind needs its 30 Hz, and a transition band, under half of the rate.
constexpr double kLeastBackgroundRate = 80;  // Hz
constexpr Index kInspectedEpochs = 16;

Raw broken_at_bad_spans(const Raw& raw) {
  Raw broken{.info = raw.info, .samples = raw.samples, .breaks = raw.breaks};
  broken.read = std::cref(raw.read);
  for (const auto& [first, end] : raw.bad_spans) {
    broken.breaks.push_back(first);
    broken.breaks.push_back(end);
  }
  std::erase_if(broken.breaks, [&](Index sample) { return sample <= 0 || sample >= raw.samples; });
  std::sort(broken.breaks.begin(), broken.breaks.end());
  broken.breaks.erase(std::unique(broken.breaks.begin(), broken.breaks.end()), broken.breaks.end());
  return broken;
}

// The segments that are not bad and hold an epoch, each cut into equal stretches.
Stretches clean_stretches(const Raw& broken, Stretches bad_spans, Index epoch) {
  std::sort(bad_spans.begin(), bad_spans.end(),
            [](SampleRange a, SampleRange b) { return a.first < b.first; });
  auto span = bad_spans.begin();
  Index bad_until = 0;
  Stretches stretches;
  for (SampleRange segment; segment.end < broken.samples;) {
    segment = segment_around(broken, segment.end);
    for (; span != bad_spans.end() && span->first <= segment.first; ++span)
      bad_until = std::max(bad_until, span->end);
    const std::int64_t length = segment.end - segment.first;
    if (segment.first < bad_until || length < epoch) continue;
    const auto parts =
        std::max<std::int64_t>(1, length / std::llround(kStretchLength * broken.info.sample_rate));
    const auto edge = [&](std::int64_t part) {
      return segment.first + static_cast<Index>(length * part / parts);
    };
    for (std::int64_t part = 0; part < parts; ++part)
      stretches.push_back({edge(part), edge(part + 1)});
  }
  return stretches;
}

double seconds_in(const Stretches& stretches, double rate) {
  double samples = 0;
  for (const auto& [first, end] : stretches) samples += static_cast<double>(end - first);
  return samples / rate;
}

// The noise's and the covariance's. They take turns, so that both see the subject in every state.
std::pair<Stretches, Stretches> divided(const Stretches& stretches) {
  std::pair<Stretches, Stretches> parts;
  double owed = 0;  // to the covariance
  for (const SampleRange& stretch : stretches) {
    const bool is_held_out = owed > 0;
    (is_held_out ? parts.second : parts.first).push_back(stretch);
    owed +=
        static_cast<double>(stretch.end - stretch.first) * (is_held_out ? -kNoiseOverHeldOut : 1);
  }
  return parts;
}

// Some from all over the recording, which last no more than `seconds` together.
Stretches thinned(const Stretches& stretches, double seconds, double rate) {
  const double share = seconds / seconds_in(stretches, rate);
  if (share >= 1) return stretches;
  Stretches chosen;
  double allowed = 0;
  for (const SampleRange& stretch : stretches) {
    const auto length = static_cast<double>(stretch.end - stretch.first);
    allowed += share * length;
    if (allowed < length) continue;
    allowed -= length;
    chosen.push_back(stretch);
  }
  return chosen;
}

// The first samples of pieces that lie end to end in the stretches.
Indices tile(const Stretches& stretches, Index length) {
  Indices firsts;
  for (const auto& [first, end] : stretches) {
    for (Index at = first; at + length <= end; at += length) firsts.push_back(at);
  }
  return firsts;
}

// The stretches as baselines without their epochs. That finds the bad channels and the covariance
// just as averaging does, and rejects nothing, since the trials' noise keeps its artefacts too.
Averaged average_baselines(const Raw& raw, const Stretches& stretches, const EpochShape& shape,
                           const StudyOptions& options, const Progress& progress) {
  std::vector<Event> events;
  for (const Index first : tile(stretches, shape.baseline))
    events.push_back({first - shape.offset, "background"});
  return average(raw, events,
                 {.from = kRecordedFrom,
                  .to = 0,
                  .highpass = kBackgroundHighpass,
                  .lowpass = 0,
                  .rejection = Rejection::kNone,
                  .excluded = options.excluded,
                  .kept = options.kept},
                 progress);
}

std::vector<Response> some_epochs(const Raw& raw, const Stretches& stretches,
                                  const EpochShape& shape, const Progress& progress) {
  const Indices firsts = tile(stretches, shape.length);
  const Index count = std::min(kInspectedEpochs, std::ssize(firsts));
  std::vector<Epoch> epochs(count);
  for (Index e = 0; e < count; ++e) epochs[e].first = firsts[e * std::ssize(firsts) / count];
  const double rate = raw.info.sample_rate;
  FilteredRaw filtered(raw, design_filter(rate, kBackgroundHighpass, 0, 0));
  std::vector<Response> responses;
  cut_epochs(
      filtered, epochs, shape, progress, "Checking the channels",
      [&](const Epoch& /*epoch*/, const MatrixF& values) {
        responses.push_back({"background", 1, shape.first_time, rate, values.cast<double>()});
      });
  return responses;
}

// How many seconds a pool may hold.
double room_for(const Raw& raw) {
  if (raw.epochs) {
    throw InputError(
        "The file holds epochs, and a background is cut at random times. Give a continuous "
        "recording.");
  }
  const double rate = raw.info.sample_rate;
  if (rate < kLeastBackgroundRate) {
    throw InputError("A background needs at least ", kLeastBackgroundRate,
                     " samples a second, and this has ", rate, ". Give it before resampling.");
  }
  const double room = kMostPoolValues / (rate * static_cast<double>(raw.info.channels.size()));
  if (room < 4 * kStretchLength) {
    throw InputError("Only ", room, " s of ", raw.info.channels.size(), " channels at ", rate,
                     " Hz can be held as a background. Resample it to 1000 Hz or less.");
  }
  return std::min(room, kLongestPool);
}

void require_length(double seconds, bool has_covariance) {
  if (seconds >= (has_covariance ? kLeastBackground : kLeastBackgroundToDivide)) return;
  const std::string cause = text("The background has ", seconds,
                                 " s in which an epoch fits between breaks and bad spans");
  if (seconds < kLeastBackground)
    throw InputError(cause, ". Give a longer recording, or mark less of it as bad.");
  throw InputError(cause, ", and it takes ", kLeastBackgroundToDivide,
                   " s to estimate the covariance from one part and cut the noise from the rest. "
                   "Give a noise covariance, or a longer recording.");
}

Diagnostics describe_background(double noise_seconds, double covariance_seconds) {
  Diagnostics found{note(
      "background", "The noise is cut from ", noise_seconds, " s of the background",
      covariance_seconds > 0 ? text(", and the covariance is of another ", covariance_seconds, " s")
                             : "",
      ".")};
  if (noise_seconds < kAmplePool) {
    found += warning("short-background", "All trials share the same ", noise_seconds,
                     " s of noise, so the figures may differ on other noise by more than their "
                     "intervals say. Give a few minutes if you have them.");
  }
  return found;
}

}  // namespace

Background survey_background(const Raw& raw, bool has_covariance, const StudyOptions& options,
                             const Progress& progress) {
  const double room = room_for(raw);
  const double rate = raw.info.sample_rate;
  const EpochShape shape = shape_epochs(raw, kRecordedFrom, kRecordedTo);
  Background background{.raw = broken_at_bad_spans(raw)};
  const Stretches clean = clean_stretches(background.raw, raw.bad_spans, shape.length);
  require_length(seconds_in(clean, rate), has_covariance);

  auto [noise, held_out] = has_covariance ? std::pair{clean, Stretches()} : divided(clean);
  noise = thinned(noise, room, rate);
  held_out = thinned(held_out, kLongestPool, rate);

  Averaged baselines = average_baselines(background.raw, has_covariance ? noise : held_out, shape,
                                         options, progress);
  if (!has_covariance && !baselines.covariance)
    throw InputError("The background is flat on its MEG and EEG channels. Save it with its data.");
  if (!has_covariance) background.covariance = std::move(baselines.covariance);
  background.recording = {std::move(baselines.recording.info),
                          some_epochs(background.raw, noise, shape, progress)};
  background.diagnostics = std::move(baselines.diagnostics);
  std::erase_if(background.diagnostics, [](const Diagnostic& d) { return d.channels.empty(); });
  background.diagnostics +=
      describe_background(seconds_in(noise, rate), seconds_in(held_out, rate));
  background.stretches = std::move(noise);
  return background;
}

}  // namespace qm

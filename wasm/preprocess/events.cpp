#include "preprocess/events.h"

#include <utility>

#include "head/name_index.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr Index kTriggerStretch = 1 << 15;  // samples read at a time
constexpr std::size_t kMostChoices = 40;

struct TriggerChannel {
  Index row = 0;
  bool has_16_bits = false;
};

// Neuromag sums its trigger lines in one of two channels.
std::optional<TriggerChannel> trigger_channel(const std::vector<Channel>& channels) {
  const Indices rows = channels_of_type(channels, ChannelType::kTrigger);
  if (rows.empty()) return std::nullopt;
  const NameIndex index(names_of(picked(channels, rows)));
  for (const char* name : {"STI101", "STI 014"}) {
    if (const auto place = index.find(name)) return TriggerChannel{rows[*place], true};
  }
  return TriggerChannel{rows.front()};
}

// Neuromag's sixteenth line is stored as the sign bit. Elsewhere a sign is the line's polarity.
std::int64_t trigger_code(double value, bool has_16_bits) {
  constexpr double kCalibrationSlack = 1e-3;
  if (!(std::abs(value) < 0x1p53)) return 0;
  const auto size = static_cast<std::int64_t>(std::abs(value) + kCalibrationSlack);
  return has_16_bits && value < 0 && size > 0 && size <= 0x8000 ? 0x10000 - size : size;
}

// Every rise of the code. Lines that switch a sample apart make one event, with the final code.
std::vector<Event> trigger_onsets(const Raw& raw, const Progress& progress) {
  const std::optional<TriggerChannel> channel = trigger_channel(raw.info.channels);
  std::vector<Event> onsets;
  std::int64_t before = 0;
  for (Index first = 0; channel && first < raw.samples; first += kTriggerStretch) {
    progress.report("Finding events", first, raw.samples);
    const MatrixF values =
        raw.read_range({first, std::min(first + kTriggerStretch, raw.samples)}, {channel->row});
    for (Index t = 0; t < values.size(); ++t) {
      const std::int64_t code = trigger_code(values(t), channel->has_16_bits);
      if (code <= std::exchange(before, code) || first + t == 0) continue;
      if (!onsets.empty() && onsets.back().sample + 1 == first + t) onsets.pop_back();
      onsets.push_back({first + t, text(code)});
    }
    if (static_cast<double>(onsets.size()) > kMostEvents) {
      throw InputError("The trigger channel ", raw.info.channels[channel->row].name,
                       " rises over a million times, so it holds noise and not events. Save the "
                       "recording without it.");
    }
  }
  return onsets;
}

std::string without_case_and_spaces(const std::string& name) {
  std::string key = channel_key(name);
  for (char& letter : key) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return key;
}

std::string after_slash(const std::string& name) {
  return without_case_and_spaces(name.substr(name.rfind('/') + 1));
}

// Without leading zeros; empty if the name does not end in a digit.
std::string final_number(const std::string& name) {
  const std::string key = channel_key(name);
  std::size_t first = key.find_last_not_of("0123456789") + 1;
  while (first + 1 < key.size() && key[first] == '0') ++first;
  return key.substr(first);
}

std::string quoted_choices(const Names& names) {
  std::string list;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i == kMostChoices) return text(list, " and ", names.size() - i, " more");
    list += text(i > 0 ? ", \"" : "\"", names[i], "\"");
  }
  return list;
}

}  // namespace

std::vector<Event> find_events(const Raw& raw, const Progress& progress) {
  std::vector<Event> events;
  if (raw.epochs) {
    for (const std::string& name : raw.epochs->events)
      events.push_back({std::ssize(events) * raw.epochs->length, name});
    return events;
  }
  auto annotation = raw.events.begin();
  for (Event& onset : trigger_onsets(raw, progress)) {
    bool is_annotated = false;
    for (; annotation != raw.events.end() && annotation->sample <= onset.sample; ++annotation) {
      is_annotated |= annotation->sample == onset.sample && annotation->name == onset.name;
      events.push_back(*annotation);
    }
    if (!is_annotated) events.push_back(std::move(onset));
  }
  events.insert(events.end(), annotation, raw.events.end());
  return events;
}

Index match_event(const std::string& asked, const Names& names) {
  const auto exact = std::find(names.begin(), names.end(), asked);
  if (exact != names.end()) return exact - names.begin();
  const std::string wanted = without_case_and_spaces(asked);
  for (const auto key_of : {without_case_and_spaces, after_slash, final_number}) {
    Names matches;
    for (const std::string& name : names) {
      if (!wanted.empty() && key_of(name) == wanted) matches.push_back(name);
    }
    if (matches.size() == 1) return match_event(matches.front(), names);
    if (matches.size() > 1) {
      throw InputError("The event \"", asked, "\" could be any of ", quoted_choices(matches),
                       ". Give its whole name.");
    }
  }
  throw InputError("There is no event \"", asked, "\". Choose from ", quoted_choices(names), ".");
}

}  // namespace qm

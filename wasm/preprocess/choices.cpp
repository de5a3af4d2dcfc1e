#include "preprocess/choices.h"

#include <set>

#include "head/name_index.h"
#include "preprocess/events.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr double kDefaultHighpass = 1;  // Hz
constexpr double kDefaultLowpass = 40;  // Hz

Names event_names_in(const Raw& raw, const std::vector<Event>& events) {
  if (events.empty()) {
    throw InputError(
        "The recording has no events to average around: no annotation, no marker and no onset on a "
        "trigger channel. Save it with its events, or give the file that holds its markers too.");
  }
  std::set<std::string> left;
  for (const Event& event : events) left.insert(event.name);
  Names names;
  for (const std::vector<Event>* list : {raw.epochs ? &raw.events : &events, &events}) {
    for (const Event& event : *list) {
      if (left.erase(event.name) > 0) names.push_back(event.name);
    }
  }
  return names;
}

void settle_events(const Names& names, AveragingOptions& options) {
  Names chosen = options.events.empty() ? names : Names();
  for (Names* list : {&options.events, &options.difference}) {
    for (std::string& name : *list) {
      name = names[match_event(name, names)];
      if (std::find(chosen.begin(), chosen.end(), name) == chosen.end()) chosen.push_back(name);
    }
  }
  options.events = std::move(chosen);
  const Names& pair = options.difference;
  if (!pair.empty() && (pair.size() != 2 || pair[0] == pair[1])) {
    throw InputError("A difference is of two different events, and not of ", listed(pair),
                     ". Name two.");
  }
}

void settle_rejection(const Raw& raw, AveragingOptions& options) {
  if (!options.rejection && !options.thresholds.empty()) options.rejection = Rejection::kGiven;
  if (!options.rejection) options.rejection = raw.epochs ? Rejection::kNone : Rejection::kAuto;
  if (options.rejection != Rejection::kGiven) {
    options.thresholds.clear();
    return;
  }
  std::erase_if(options.thresholds, [&](const auto& entry) {
    if (!(entry.second > 0))
      throw InputError("A limit for rejection is not above zero. Give a peak-to-peak size.");
    return channels_of_type(raw.info.channels, entry.first).empty();
  });
  if (options.thresholds.empty()) {
    throw InputError(
        "The recording has no channel of the types that the limits for rejection name. Give limits "
        "for its own types, or have them found from the data.");
  }
}

}  // namespace

AveragingOptions settle_options(const Raw& raw, const std::vector<Event>& events,
                                const EpochShape& shape, AveragingOptions options) {
  const double rate = raw.info.sample_rate;
  const auto if_possible = [&](double edge) { return !raw.epochs && edge < rate / 2 ? edge : 0; };
  options.from = shape.first_time;
  options.to = shape.first_time + static_cast<double>(shape.length - 1) / rate;
  options.highpass = options.highpass.value_or(if_possible(kDefaultHighpass));
  options.lowpass = options.lowpass.value_or(if_possible(kDefaultLowpass));
  options.notch = options.notch.value_or(0);
  settle_events(event_names_in(raw, events), options);
  settle_rejection(raw, options);
  return options;
}

MeasurementInfo settle_info(MeasurementInfo info, const AveragingOptions& settled) {
  info.highpass = std::max(info.highpass, *settled.highpass);
  if (*settled.lowpass > 0 && (info.lowpass <= 0 || *settled.lowpass < info.lowpass))
    info.lowpass = *settled.lowpass;
  info.next_part.clear();

  const NameIndex channels(names_of(info.channels));
  const auto whole_name = [&](const std::string& name, const char* purpose) {
    return info.channels[channels.require(name, purpose)].name;
  };
  for (const std::string& name : settled.kept) {
    const std::string key = channel_key(whole_name(name, "keep"));
    std::erase_if(info.bads, [&](const std::string& bad) { return channel_key(bad) == key; });
  }
  for (const std::string& name : settled.excluded) {
    const std::string whole = whole_name(name, "exclude");
    if (!NameIndex(info.bads).has(whole)) info.bads.push_back(whole);
  }
  return info;
}

}  // namespace qm

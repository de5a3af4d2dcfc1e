#include "preprocess/report.h"

#include "linalg/order.h"

namespace qm {
namespace {

// Of an event with fewer epochs, losing most is chance.
constexpr Index kFewestToMiss = 10;
constexpr Index kMostBlamed = 5;

Tally total_of(const std::vector<Tally>& tallies) {
  Tally total;
  for (const Tally& tally : tallies) {
    total.count += tally.count;
    total.kept += tally.kept;
    total.outside += tally.outside;
    total.in_bad_span += tally.in_bad_span;
    total.too_large += tally.too_large;
  }
  return total;
}

std::string events_of(const std::vector<Tally>& tallies) {
  Names names;
  for (const Tally& tally : tallies) names.push_back(text("\"", tally.event, "\""));
  return listed(names);
}

std::string in_usual_units(const std::map<ChannelType, double>& thresholds) {
  Names parts;
  for (const auto& [type, size] : thresholds) {
    const auto rounded = [size = size](double factor) {
      return size * factor < 1000 ? text(size * factor) : text(std::llround(size * factor));
    };
    if (type == ChannelType::kMagnetometer) parts.push_back(rounded(1e15) + " fT");
    if (type == ChannelType::kGradiometer) parts.push_back(rounded(1e13) + " fT/cm");
    if (type == ChannelType::kEeg) parts.push_back(rounded(1e6) + " µV in the EEG");
    if (type == ChannelType::kEog) parts.push_back(rounded(1e6) + " µV in the EOG");
  }
  return listed(parts);
}

// Those that rejected the most epochs.
Names channels_to_blame(const Averaged& averaged) {
  Names names;
  VectorF counts(std::ssize(averaged.rejections_by_channel));
  for (const auto& [name, count] : averaged.rejections_by_channel) {
    counts[std::ssize(names)] = static_cast<float>(count);
    names.push_back(name);
  }
  Names worst;
  for (const Index place : top(counts, kMostBlamed)) worst.push_back(names[place]);
  return worst;
}

std::string losses_of(const Tally& total) {
  Names parts;
  if (total.outside > 0) parts.push_back(text(total.outside, " past an end or across a break"));
  if (total.in_bad_span > 0) parts.push_back(text(total.in_bad_span, " in a bad span"));
  if (total.too_large > 0) parts.push_back(text(total.too_large, " too large"));
  return listed(parts);
}

// For the most frequent cause.
std::string remedy_for(const Tally& total, const Averaged& averaged) {
  if (total.too_large >= std::max(total.outside, total.in_bad_span)) {
    return text("The limits of ", in_usual_units(averaged.applied.thresholds),
                " were passed most often by ", listed(channels_to_blame(averaged)),
                ". Exclude the channels that are bad, raise the limits, or turn rejection off.");
  }
  if (total.outside >= total.in_bad_span) return "Choose shorter epochs, or other events.";
  return "Choose shorter epochs or other events, or mark less of the recording as bad.";
}

std::string filters_of(const AveragingOptions& applied) {
  Names parts;
  if (applied.highpass > 0) parts.push_back(text("a high-pass at ", *applied.highpass, " Hz"));
  if (applied.lowpass > 0) parts.push_back(text("a low-pass at ", *applied.lowpass, " Hz"));
  if (applied.notch > 0) parts.push_back(text("a notch at ", *applied.notch, " Hz"));
  return parts.empty() ? "no filter" : listed(parts);
}

// Warns if under half of all epochs were kept, or else under half of those of a frequent event.
Finding describe_losses(const Averaged& averaged) {
  const Tally all = total_of(averaged.tallies);
  std::vector<Tally> hit = averaged.tallies;
  if (2 * all.kept >= all.count) {
    std::erase_if(hit,
                  [](const Tally& t) { return t.count < kFewestToMiss || 2 * t.kept >= t.count; });
  }
  if (hit.empty()) return std::nullopt;
  const Tally total = total_of(hit);
  return warning("epochs-lost", "Only ", total.kept, " of the ", total.count, " epochs of ",
                 events_of(hit), " were kept (", losses_of(total), "). ",
                 remedy_for(total, averaged))
      .on(total.too_large > 0 ? channels_to_blame(averaged) : Names());
}

}  // namespace

InputError no_epoch_kept(const std::vector<Tally>& tallies, const Averaged& averaged) {
  const Tally total = total_of(tallies);
  std::string gaps;
  for (const Diagnostic& found : averaged.diagnostics) {
    if (found.code == "missing-samples") gaps = found.message;
  }
  return InputError(
      "No epoch of ", events_of(tallies), " was kept (of ", total.count, ": ", losses_of(total),
      "). ",
      gaps.empty() || total.too_large > total.in_bad_span ? remedy_for(total, averaged) : gaps);
}

Diagnostics describe_averaging(const Averaged& averaged, const EpochShape& shape) {
  const AveragingOptions& applied = averaged.applied;
  const Tally total = total_of(averaged.tallies);
  std::string message =
      text("Averaged ", total.kept, " of ", total.count, " epochs of ", events_of(averaged.tallies),
           ", from ", in_ms(*applied.from), " to ", in_ms(*applied.to), " ms, with ",
           filters_of(applied), shape.subtracts_baseline ? ", less their baselines." : ".");
  if (!applied.thresholds.empty()) {
    message += text(" The peak-to-peak limits",
                    applied.rejection == Rejection::kAuto ? ", found from the data," : "", " were ",
                    in_usual_units(applied.thresholds), ".");
  }
  if (total.kept < total.count) message += text(" Left out: ", losses_of(total), ".");
  Diagnostics found{note("averaged", message)};
  found += describe_losses(averaged);
  return found;
}

Finding describe_gaps(Index epochs, const Names& channels) {
  if (epochs == 0) return std::nullopt;
  return warning("missing-samples", "There is NaN in or near ", epochs, " of the epochs, on ",
                 listed(channels),
                 ", which counts as a bad span. If only a few channels have it, "
                 "exclude them to keep those epochs.")
      .on(channels);
}

}  // namespace qm

#include "preprocess/epochs.h"

#include "support/error.h"

namespace qm {
namespace {

constexpr double kDefaultFrom = -0.2;      // s
constexpr double kDefaultTo = 0.5;         // s
constexpr double kLongestEpoch = 100'000;  // samples, as in an evoked file
constexpr double kFarthestEpoch = 1e8;     // samples from its event

// Answers whether a range touches any bad span. These may overlap, and come in any order.
class BadSpans {
 public:
  explicit BadSpans(const std::vector<SampleRange>& spans) {
    for (const auto& [first, end] : spans) ends_[first] = std::max(ends_[first], end);
    Index latest = 0;
    for (auto& [first, end] : ends_) end = latest = std::max(latest, end);
  }

  bool touch(SampleRange range) const {
    const auto later = ends_.lower_bound(range.end);
    return later != ends_.begin() && std::prev(later)->second > range.first;
  }

 private:
  std::map<Index, Index> ends_;  // the latest end of the spans that start by each sample
};

}  // namespace

EpochShape shape_epochs(const Raw& raw, std::optional<double> from, std::optional<double> to) {
  const double rate = raw.info.sample_rate;
  const double origin = raw.epochs ? raw.epochs->first_time : 0;  // the time of an event's sample
  const double stored = raw.epochs ? static_cast<double>(raw.epochs->length - 1) : 0;
  const double start = from.value_or(raw.epochs ? origin : kDefaultFrom);
  const double stop = to.value_or(raw.epochs ? origin + stored / rate : kDefaultTo);
  double first = std::nearbyint((start - origin) * rate);
  double last = std::nearbyint((stop - origin) * rate);
  if (raw.epochs && (first > stored || last < 0)) {
    throw InputError("The stored epochs run from ", in_ms(origin), " to ",
                     in_ms(origin + stored / rate), " ms. Give times within them.");
  }
  if (!(first <= last)) {
    throw InputError("The epochs would start at ", in_ms(start), " ms and end at ", in_ms(stop),
                     " ms. Give a start before the end.");
  }
  if (raw.epochs) {
    first = std::max(first, 0.0);
    last = std::min(last, stored);
  }
  if (last - first >= kLongestEpoch || std::abs(first) >= kFarthestEpoch) {
    throw InputError("Epochs from ", in_ms(start), " to ", in_ms(stop),
                     " ms reach too far: the limit is ", in_ms(kLongestEpoch / rate),
                     " ms at this sample rate. Choose shorter ones.");
  }
  const double first_time = origin + first / rate;
  const double through_zero = std::floor(-first_time * rate + 1e-3) + 1;
  const auto baseline =
      static_cast<Index>(through_zero > 1 ? std::min(through_zero, last - first + 1) : 0);
  return {static_cast<Index>(first), static_cast<Index>(last - first) + 1, first_time, baseline,
          baseline > 0 && !raw.epochs};
}

std::vector<Epoch> place_epochs(const Raw& raw, const std::vector<Event>& events,
                                const EpochShape& shape, std::vector<Tally>& tallies) {
  std::map<std::string, Index> places;
  for (Index e = 0; e < std::ssize(tallies); ++e) places[tallies[e].event] = e;
  const BadSpans bad_spans(raw.bad_spans);
  std::vector<Epoch> epochs;
  for (const Event& event : events) {
    const auto place = places.find(event.name);
    if (place == places.end()) continue;
    Tally& tally = tallies[place->second];
    ++tally.count;
    const Index first = std::min(event.sample, raw.samples) + shape.offset;
    const Index end = first + shape.length;
    if (first < 0 || event.sample > raw.samples || end > segment_around(raw, first).end) {
      ++tally.outside;
    } else if (bad_spans.touch({first, end})) {
      ++tally.in_bad_span;
    } else {
      epochs.push_back({first, place->second});
    }
  }
  return epochs;
}

VectorF mean_of_first(Index samples, const Eigen::Ref<const MatrixF>& epoch) {
  Vector total = Vector::Zero(epoch.rows());
  for (Index t = 0; t < samples; ++t) total += epoch.col(t).cast<double>();
  return (total / static_cast<double>(std::max<Index>(samples, 1))).cast<float>();
}

void cut_epochs(FilteredRaw& filtered, const std::vector<Epoch>& epochs, const EpochShape& shape,
                const Progress& progress, std::string_view stage,
                const std::function<void(const Epoch&, const MatrixF&)>& take) {
  const Indices unchanged = channels_where(filtered.raw().info.channels, std::not_fn(is_signal));
  const auto range_of = [&](Index e) {
    return SampleRange{epochs[e].first, epochs[e].first + shape.length};
  };
  MatrixF values(std::ssize(filtered.raw().info.channels), shape.length);
  for (Index next = 0; next < std::ssize(epochs);) {
    SampleRange range = range_of(next);
    Index end = next + 1;
    for (; end < std::ssize(epochs) && filtered.is_worth_joining(range, range_of(end)); ++end)
      range.end = range_of(end).end;
    const Eigen::Map<const MatrixF> stretch = filtered.read(range);
    for (; next < end; ++next) {
      progress.report(stage, static_cast<double>(next), static_cast<double>(epochs.size()));
      const auto epoch = stretch.middleCols(epochs[next].first - range.first, shape.length);
      VectorF level = mean_of_first(shape.subtracts_baseline ? shape.baseline : 0, epoch);
      for (const Index row : unchanged) level[row] = 0;
      for (Index t = 0; t < shape.length; ++t) values.col(t) = epoch.col(t) - level;
      take(epochs[next], values);
    }
  }
}

}  // namespace qm

#include "bindings/file_outputs.h"

#include "bindings/options.h"
#include "bindings/outputs.h"
#include "head/name_index.h"
#include "preprocess/stored_average.h"

namespace qm::js {
namespace {

template <class Range, class NameOf>
std::vector<std::pair<std::string, Index>> tally(const Range& items, NameOf name_of) {
  std::vector<std::pair<std::string, Index>> counts;
  std::map<std::string, std::size_t> places;
  for (const auto& item : items) {
    const auto [entry, is_new] = places.try_emplace(name_of(item), counts.size());
    if (is_new) counts.emplace_back(entry->first, 0);
    ++counts[entry->second].second;
  }
  return counts;
}

val named_count(const std::pair<std::string, Index>& entry) {
  return object({{"name", val(entry.first)}, {"count", val(entry.second)}});
}

val conditions_of(const Raw& raw) {
  const auto describe = [&raw](const std::pair<std::string, Index>& entry) {
    const Index length = raw.epochs ? raw.epochs->length : raw.samples;
    return describe_condition({entry.first, entry.second, raw.epochs ? raw.epochs->first_time : 0,
                               raw.info.sample_rate, Matrix(0, length)});
  };
  if (raw.epochs)
    return array(tally(raw.epochs->events, [](const std::string& name) { return name; }), describe);
  return could_be_stored_average(raw)
             ? array(std::array{std::pair<std::string, Index>{"Continuous", 1}}, describe)
             : val::array();
}

val describe_recording(const char* kind, const MeasurementInfo& info, Index samples,
                       const val& conditions) {
  return object({{"kind", val(kind)},
                 {"channels", val(info.channels.size())},
                 {"sampleRate", val(info.sample_rate)},
                 {"samples", val(samples)},
                 {"conditions", conditions},
                 {"nextPart", info.next_part.empty() ? val::null() : val(info.next_part)}});
}

val describe(const Raw& raw) {
  return describe_recording(raw.epochs ? "epochs" : "continuous", raw.info, raw.samples,
                            conditions_of(raw));
}

val describe(const Recording& recording) {
  return describe_recording("evoked", recording.info, recording.conditions.front().data.cols(),
                            array(recording.conditions, describe_condition));
}

val points_to_js(const Points& points, double unit) {
  return array(points.colwise(), [unit](const Vec3& point) { return numbers(point, unit); });
}

val describe(const Montage& montage) {
  return object({{"kind", val("montage")},
                 {"electrodes", array(montage.electrodes)},
                 {"positions", points_to_js(montage.positions, 1)},
                 {"fiducials", points_to_js(montage.fiducials, 1)}});
}

val describe(const Forward& forward) {
  return object({{"kind", val("forward")},
                 {"channels", val(forward.gain.rows())},
                 {"sources", val(forward.gain.count())}});
}

val describe(const Covariance& covariance) {
  return object({{"kind", val("covariance")},
                 {"channels", val(covariance.channels.size())},
                 {"diagonal", val(covariance.diagonal)}});
}

val describe(const Boundaries& boundaries) {
  return object({{"kind", val("bem")},
                 {"surfaces", val(boundaries.surfaces.size())},
                 {"solved", val(boundaries.solution.size() > 0)}});
}

val describe(const io::Unused& unused) {
  return object({{"kind", val("other")}, {"description", val(unused.description)}});
}

val with_sensors(val made, const MeasurementInfo& info) {
  const NameIndex bads(info.bads);
  made.set(
      "channels", array(info.channels, [&](const Channel& channel) {
        const bool is_placed =
            (channel.is_meg() || channel.is_eeg() || channel.type == ChannelType::kReference) &&
            channel.is_placed();
        return object({{"name", val(channel.name)},
                       {"type", val(name_of(channel.type))},
                       {"positionMm",
                        is_placed ? numbers(channel.place_in_head(info.device_to_head), kMillimetre)
                                  : val::null()},
                       {"isBad", val(bads.has(channel.name))}});
      }));
  made.set("fiducialsMm", points_to_js(info.fiducials, kMillimetre));
  made.set("badSpans", val::array());
  made.set("breaks", val::array());
  return made;
}

}  // namespace

val to_js(const io::Opened& file) {
  val made = std::visit([](const auto& held) { return describe(held); }, file.contents);
  made.set("format", std::string(file.format));
  return made;
}

val details_of(const Recording& recording) {
  return with_sensors(describe(recording), recording.info);
}

val details_of(const Raw& raw) {
  val made = with_sensors(describe(raw), raw.info);
  made.set("badSpans", array(raw.bad_spans, [](const SampleRange& span) {
             return array(std::array{span.first, span.end});
           }));
  made.set("breaks", array(raw.breaks));
  return made;
}

val counts_of(const std::vector<Event>& events) {
  return array(tally(events, [](const Event& event) { return event.name; }), named_count);
}

val to_js(const Averaged& averaged) {
  const auto tally_to_js = [](const Tally& each) {
    return object({{"name", val(each.event)},
                   {"count", val(each.count)},
                   {"kept", val(each.kept)},
                   {"outside", val(each.outside)},
                   {"inBadSpan", val(each.in_bad_span)},
                   {"tooLarge", val(each.too_large)},
                   {"keptSamples", array(each.kept_samples)}});
  };
  return object({{"events", array(averaged.tallies, tally_to_js)},
                 {"applied", to_js(averaged.applied)},
                 {"rejectedBy", array(averaged.rejections_by_channel, named_count)}});
}

}  // namespace qm::js

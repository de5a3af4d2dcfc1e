#include "bindings/options.h"

#include <array>
#include <numbers>

#include "localize/methods.h"

namespace qm::js {
namespace {

// In the order of each enumeration.
Names names_of(Groups /*unused*/) { return {"free", "fixed"}; }
Names names_of(Solver /*unused*/) { return {"fast", "paper", "exact"}; }
Names names_of(Cardinality /*unused*/) { return {"soft-k", "exact-k", "no-k"}; }
Names names_of(Waveform /*unused*/) { return {"burst", "peak"}; }
Names names_of(TrialKind /*unused*/) {
  return {"typical", "low-passed", "deep", "close", "unequal", "patches", "peak-locked"};
}
Names names_of(Modality /*unused*/) { return {"auto", "meg", "eeg", "all"}; }
Names names_of(Rejection /*unused*/) { return {"auto", "none", "given"}; }
Names names_of(ChannelType /*unused*/) {
  return {"mag", "grad", "eeg", "bipolar", "csd", "reference", "trigger", "eog", "ecg", "other"};
}

// Thresholds are in fT, fT/cm and µV.
constexpr std::array kThresholdUnits{
    std::pair{ChannelType::kMagnetometer, 1e-15}, std::pair{ChannelType::kGradiometer, 1e-13},
    std::pair{ChannelType::kEeg, 1e-6}, std::pair{ChannelType::kEog, 1e-6}};

void each_field(AveragingOptions& o, const auto& field) {
  field("events", o.events);
  field("difference", o.difference);
  field("epochFrom", o.from);
  field("epochTo", o.to);
  field("highpass", o.highpass);
  field("lowpass", o.lowpass);
  field("notch", o.notch);
  field("rejection", o.rejection);
  field("exclude", o.excluded);
  field("keep", o.kept);
}

void each_field(Settings& s, const auto& field) {
  field("method", s.method);
  field("sources", s.sources);
  field("seed", s.seed);
  field("tmin", s.window.from);
  field("tmax", s.window.to);
  field("windowMs", s.window.length, 1e-3);
  field("removeArtefacts", s.window.remove_artefacts);
  field("groups", s.groups);
  field("depth", s.qubo.ridge.depth_exponent);
  field("ridge", s.qubo.ridge.eta);
  field("candidates", s.qubo.screening.budget);
  field("firstList", s.qubo.screening.first_list);
  field("rounds", s.qubo.screening.rounds);
  field("roundList", s.qubo.screening.round_list);
  field("peakWeight", s.qubo.screening.peak_weight);
  field("templatesPerRound", s.qubo.templates_per_round);
  field("cardinality", s.qubo.penalty.cardinality);
  field("countPenalty", s.qubo.penalty.count_factor);
  field("sparsityPenalty", s.qubo.penalty.sparsity_factor);
  field("coefficientNoise", s.qubo.coefficient_noise);
  field("solver", s.qubo.solving.solver);
  field("reads", s.qubo.solving.reads);
  field("sweeps", s.qubo.solving.sweeps);
  field("fastReads", s.qubo.solving.fast_reads);
  field("fastSteps", s.qubo.solving.fast_steps);
  field("baselineDepth", s.baselines.depth_exponent);
  field("loose", s.baselines.loose);
  field("snr", s.baselines.snr);
  field("mxneAlpha", s.baselines.mxne_alpha);
  field("lcmvReg", s.baselines.lcmv_regularization);
  field("percentile", s.baselines.peaks.percentile);
  field("linkageMm", s.baselines.peaks.linkage, kMillimetre);
  field("whitenTime", s.refined.whiten_time);
  field("relocate", s.refined.relocate);
  field("modelError", s.refined.model_error);
  field("tangentialSpread", s.refined.tangential_spread);
  field("displacementMm", s.refined.displacement, kMillimetre);
  field("fieldError", s.refined.field_error);
  field("maxSources", s.refined.most_sources);
  field("sourceCost", s.refined.source_cost);
}

void each_field(PlacedSource& s, const auto& field) {
  field("index", s.index);
  field("amplitudeNam", s.amplitude, kNanoAmpereMetre);
  field("latencyMs", s.latency, 1e-3);
  field("tiltDeg", s.tilt, std::numbers::pi / 180);
  field("turnDeg", s.turn, std::numbers::pi / 180);
}

void each_field(TrialOptions& o, const auto& field) {
  field("seed", o.seed);
  field("sources", o.sources);
  field("nave", o.averages);
  field("noiseScale", o.noise_scale);
  field("waveform", o.waveform);
  field("correlation", o.correlation);
  field("placed", o.placed);
  field("mismatch", o.mismatch);
  field("headShiftMm", o.head_shift, kMillimetre);
  field("headTurnDeg", o.head_turn, std::numbers::pi / 180);
}

void each_field(RecordedOptions& o, const auto& field) {
  field("seed", o.seed);
  field("kind", o.kind);
  field("sources", o.sources);
  field("nave", o.averages);
  field("noiseScale", o.noise_scale);
}

void each_field(StudyOptions& o, const auto& field) {
  field("channels", o.channels);
  field("exclude", o.excluded);
  field("keep", o.kept);
  field("rank", o.whitening.rank);
  field("baseline", o.subtract_baseline);
}

template <class T>
concept Optional = requires(T value) { value.has_value(); };
template <class T>
concept List = std::is_same_v<T, std::vector<typename T::value_type>>;
template <class T>
concept Plain = std::is_arithmetic_v<T> || std::is_same_v<T, std::string>;

template <class T>
T read(const val& from, double unit = 1) {
  if constexpr (Optional<T>) {
    return from.isNull() ? T() : read<typename T::value_type>(from, unit);
  } else if constexpr (List<T>) {
    return to_list(from, [](const val& item) { return read<typename T::value_type>(item); });
  } else if constexpr (std::is_enum_v<T>) {
    const Names names = names_of(T());
    return static_cast<T>(std::find(names.begin(), names.end(), from.as<std::string>()) -
                          names.begin());
  } else if constexpr (std::is_floating_point_v<T>) {
    return from.as<double>() * unit;
  } else if constexpr (Plain<T>) {
    return from.as<T>();
  } else {
    T made;
    each_field(made, [&]<class Field>(const char* name, Field& field, double field_unit = 1) {
      if (const val given = from[name]; !given.isUndefined())
        field = read<Field>(given, field_unit);
    });
    return made;
  }
}

template <class T>
val write(const T& value, double unit = 1) {
  if constexpr (Optional<T>) {
    return value ? write(*value, unit) : val::null();
  } else if constexpr (List<T>) {
    return array(value, [](const auto& item) { return write(item); });
  } else if constexpr (std::is_enum_v<T>) {
    return val(names_of(value)[static_cast<std::size_t>(value)]);
  } else if constexpr (std::is_floating_point_v<T>) {
    return val(unit == 1 ? value : std::round(value / unit * 1e9) / 1e9);
  } else if constexpr (Plain<T>) {
    return val(value);
  } else {
    val made = val::object();
    T fields = value;  // each_field serves reading too, so it takes no constant
    each_field(fields, [&](const char* name, const auto& field, double field_unit = 1) {
      made.set(name, write(field, field_unit));
    });
    return made;
  }
}

}  // namespace

Settings to_settings(const val& from) { return read<Settings>(from); }
TrialOptions to_trial_options(const val& from) { return read<TrialOptions>(from); }
RecordedOptions to_recorded_options(const val& from) { return read<RecordedOptions>(from); }
StudyOptions to_study_options(const val& from) { return read<StudyOptions>(from); }

std::string name_of(ChannelType type) { return names_of(type)[static_cast<std::size_t>(type)]; }

AveragingOptions to_averaging_options(const val& from) {
  auto options = read<AveragingOptions>(from);
  for (const auto& [type, unit] : kThresholdUnits) {
    if (const val given = from["thresholds"][name_of(type)]; !is_absent(given))
      options.thresholds[type] = given.as<double>() * unit;
  }
  return options;
}

val to_js(const AveragingOptions& options) {
  val thresholds = val::object();
  for (const auto& [type, unit] : kThresholdUnits) {
    if (options.thresholds.contains(type))
      thresholds.set(name_of(type), write(options.thresholds.at(type), unit));
  }
  val made = write(options);
  made.set("thresholds", thresholds);
  return made;
}

val catalog() {
  const auto describe = [](const Method& method) {
    return object({{"id", val(std::string(method.id))},
                   {"label", val(std::string(method.label))},
                   {"inPaper", val(method.in_paper)},
                   {"countsSources", val(method.counts_sources)}});
  };
  return object({{"methods", array(methods(), describe)},
                 {"choices", object({{"groups", array(names_of(Groups()))},
                                     {"solver", array(names_of(Solver()))},
                                     {"cardinality", array(names_of(Cardinality()))},
                                     {"waveform", array(names_of(Waveform()))},
                                     {"kind", array(names_of(TrialKind()))},
                                     {"channels", array(names_of(Modality()))}})},
                 {"settings", write(Settings())},
                 {"trial", write(TrialOptions())},
                 {"recorded", write(RecordedOptions())},
                 {"placed", write(PlacedSource())},
                 {"study", write(StudyOptions())}});
}

}  // namespace qm::js

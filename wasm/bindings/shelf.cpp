#include "bindings/shelf.h"

#include "bindings/file_outputs.h"
#include "bindings/inputs.h"
#include "bindings/options.h"
#include "bindings/outputs.h"
#include "head/electrodes.h"
#include "io/fif/writer.h"
#include "io/parts.h"
#include "linalg/order.h"
#include "preprocess/stored_average.h"

namespace qm::js {

val Shelf::read_file(const val& arguments) {
  return to_js(files_.emplace_back(
      io::read_file(to_file(arguments["file"]), to_surroundings(arguments["around"]))));
}

val Shelf::append_part(const val& arguments) {
  const Raw* part = file<Raw>(arguments["part"]);
  if (part == nullptr)
    throw InputError(
        "This holds averages, and no part of a split recording. Save the recording again.");
  io::append_part(*file<Raw>(arguments["whole"]), *part);
  return val::undefined();
}

val Shelf::open_recording(const val& arguments) {
  raw_ = file<Raw>(arguments["recording"]);
  recording_ = file<Recording>(arguments["recording"]);
  format_ = files_.at(arguments["recording"].as<std::size_t>()).format;
  diagnostics_ = raw_ != nullptr ? raw_->diagnostics : recording_->diagnostics;
  diagnostics_ += place_electrodes(raw_ != nullptr ? raw_->info : recording_->info,
                                   file<Montage>(arguments["montage"]),
                                   to_list(arguments["template"]["montages"], to_montage));
  return val::undefined();
}

const Raw& Shelf::raw() const {
  if (raw_ != nullptr) return *raw_;
  throw InputError("The file holds averages already. Give a continuous recording or epochs.");
}

const std::vector<Event>& Shelf::events(const val& on_progress) {
  if (!events_)
    events_ = raw_ == nullptr ? std::vector<Event>() : find_events(*raw_, to_progress(on_progress));
  return *events_;
}

val Shelf::describe_recording(const val& arguments) {
  val made = raw_ != nullptr ? details_of(*raw_) : details_of(*recording_);
  made.set("format", std::string(format_));
  made.set("events", counts_of(events(arguments["onProgress"])));
  return with_diagnostics(made, diagnostics_);
}

val Shelf::list_events(const val& /*arguments*/) {
  return array(events(val::undefined()), [](const Event& event) {
    return object({{"sample", val(event.sample)}, {"name", val(event.name)}});
  });
}

val Shelf::read_samples(const val& arguments) {
  const auto first = arguments["first"].as<Index>();
  const MatrixF values = raw().read_range({first, first + arguments["count"].as<Index>()},
                                          first_indices(std::ssize(raw().info.channels)));
  return floats(MatrixF(values.transpose()));
}

Averaged Shelf::averaged(const val& arguments, val& summary) {
  const Raw& recording = raw();
  const std::vector<Event>& all = events(arguments["onProgress"]);
  Averaged made = average(recording, all, to_averaging_options(arguments["averaging"]),
                          to_progress(arguments["onProgress"]));
  summary = to_js(made);
  summary.set("allEvents", counts_of(all));
  return made;
}

Averaged Shelf::responses(const val& arguments, val& summary) {
  Averaged made;
  if (arguments["isAveragingAsked"].isTrue()) {
    made = averaged(arguments, summary);
  } else if (recording_ != nullptr) {
    made.recording = std::move(*recording_);
  } else {
    made = format_ == "FIF" && could_be_stored_average(*raw_) ? read_stored_averages(*raw_)
                                                              : averaged(arguments, summary);
  }
  made.diagnostics.insert(made.diagnostics.begin(), diagnostics_.begin(), diagnostics_.end());
  return made;
}

Background Shelf::background(const val& arguments) const {
  if (raw_ == nullptr)
    throw InputError("The file holds averages. Give a continuous recording as the background.");
  Background made = survey_background(*raw_, !is_absent(arguments["covariance"]),
                                      to_study_options(arguments["options"]),
                                      to_progress(arguments["onProgress"]));
  made.diagnostics.insert(made.diagnostics.begin(), diagnostics_.begin(), diagnostics_.end());
  return made;
}

val Shelf::write_average(const val& arguments) {
  val summary = val::null();
  const Averaged made = averaged(arguments, summary);
  Diagnostics diagnostics = diagnostics_;
  diagnostics += made.diagnostics;
  return with_diagnostics(
      object({{"evoked",
               bytes_to_js(io::fif::write_evoked(made.recording.info, made.recording.conditions))},
              {"covariance", or_null(made.covariance,
                                     [](const Covariance& covariance) {
                                       return bytes_to_js(io::fif::write_covariance(covariance));
                                     })},
              {"conditions", array(made.recording.conditions, describe_condition)},
              {"averaging", summary}}),
      diagnostics);
}

}  // namespace qm::js

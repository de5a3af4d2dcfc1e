// The files that one instance of the module has read, and the recording among them.
#pragma once

#include <deque>

#include "bindings/values.h"
#include "head/template_head.h"
#include "io/formats.h"
#include "preprocess/average.h"
#include "simulate/background.h"

namespace qm::js {

// A method that returns a value takes one object of named arguments.
class Shelf {
 public:
  val read_file(const val& arguments);
  val append_part(const val& arguments);

  // Chooses the recording and places its electrodes. The methods below it then concern that one.
  val open_recording(const val& arguments);
  val describe_recording(const val& arguments);
  val list_events(const val& arguments);
  val read_samples(const val& arguments);
  val write_average(const val& arguments);

  // The recording as responses. `summary` is set if they were averaged here.
  Averaged responses(const val& arguments, val& summary);
  // The recording as the noise of recorded trials. It reads through this shelf.
  Background background(const val& arguments) const;
  bool holds_stored_epochs() const { return raw_ != nullptr && raw_->epochs; }

  template <class T>
  T* file(const val& index) {
    return is_absent(index) ? nullptr
                            : std::get_if<T>(&files_.at(index.as<std::size_t>()).contents);
  }

 private:
  const std::vector<Event>& events(const val& on_progress);
  const Raw& raw() const;
  Averaged averaged(const val& arguments, val& summary);

  std::deque<io::Opened> files_;
  std::string_view format_;
  Raw* raw_ = nullptr;
  Recording* recording_ = nullptr;
  Diagnostics diagnostics_;
  std::optional<std::vector<Event>> events_;
};

}  // namespace qm::js

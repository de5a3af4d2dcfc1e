#pragma once

#include <exception>
#include <functional>
#include <string_view>
#include <utility>

namespace qm {

struct Cancelled : std::exception {};

// One callback serves progress and cancellation: it returns false to stop the work.
class Progress {
 public:
  using Callback = std::function<bool(std::string_view stage, double fraction)>;

  Progress() = default;
  explicit Progress(Callback callback) : callback_(std::move(callback)) {}

  void report(std::string_view stage, double done, double total = 1) const {
    if (callback_ && !callback_(stage, done / total)) throw Cancelled();
  }

 private:
  Callback callback_;
};

}  // namespace qm

// Whatever is doubtful travels beside the data. docs/diagnostics.md lists every code.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "support/text.h"

namespace qm {

using Names = std::vector<std::string>;

// A note says what was done, a warning that the answer may be off, and a doubt that it should not
// be believed.
enum class Severity : std::uint8_t { kNote, kWarning, kDoubt };

struct Diagnostic {
  std::string_view code;  // stable: programs and views act on it
  Severity severity = Severity::kNote;
  std::string message;  // the cause, and then the remedy
  Names channels;
  std::optional<std::pair<double, double>> times;  // s

  Diagnostic on(Names names) && {
    channels = std::move(names);
    return std::move(*this);
  }
  Diagnostic during(double from, double to) && {
    times = {from, to};
    return std::move(*this);
  }
};
using Diagnostics = std::vector<Diagnostic>;
using Finding = std::optional<Diagnostic>;  // what one check returns

template <class... Parts>
Diagnostic note(std::string_view code, const Parts&... parts) {
  return {code, Severity::kNote, text(parts...)};
}
template <class... Parts>
Diagnostic warning(std::string_view code, const Parts&... parts) {
  return {code, Severity::kWarning, text(parts...)};
}
template <class... Parts>
Diagnostic doubt(std::string_view code, const Parts&... parts) {
  return {code, Severity::kDoubt, text(parts...)};
}

inline void operator+=(Diagnostics& list, Finding finding) {
  if (finding) list.push_back(std::move(*finding));
}
inline void operator+=(Diagnostics& list, const Diagnostics& more) {
  list.insert(list.end(), more.begin(), more.end());
}

// Whole numbers for a message.
inline long in_ms(double seconds) { return std::lround(1000 * seconds); }
inline long in_mm(double metres) { return std::lround(1000 * metres); }

// "A", "A and B", or "A, B, C, D, E, F and 4 more".
inline std::string listed(const Names& names) {
  constexpr std::size_t kMostListed = 6;
  std::string list;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i == kMostListed) return text(list, " and ", names.size() - i, " more");
    if (i > 0) list += i + 1 == names.size() ? " and " : ", ";
    list += names[i];
  }
  return list;
}

}  // namespace qm

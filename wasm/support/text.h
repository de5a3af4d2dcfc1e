#pragma once

#include <array>
#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>
#include <type_traits>

namespace qm {

// Joins strings and numbers, reals to four digits. Streams would add 100 kB to the wasm module.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::string joined;
  const auto append = [&joined]<class Part>(const Part& part) {
    if constexpr (std::is_floating_point_v<Part>) {
      std::array<char, 32> digits{};
      std::snprintf(digits.data(), digits.size(), "%.4g", static_cast<double>(part));
      joined += digits.data();
    } else if constexpr (std::is_integral_v<Part>) {
      joined += std::to_string(part);
    } else {
      joined += std::string_view(part);
    }
  };
  (append(parts), ...);
  return joined;
}

inline void append_utf8(std::string& to, std::uint32_t code) {
  if (code < 0x80) {
    to += static_cast<char>(code);
    return;
  }
  const unsigned more =
      1U + static_cast<unsigned>(code >= 0x800) + static_cast<unsigned>(code >= 0x10000);
  to += static_cast<char>((0xFF80U >> more) | (code >> (6 * more)));
  for (unsigned i = more; i-- > 0;) to += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
}

}  // namespace qm

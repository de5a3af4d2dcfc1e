// The number types in which continuous data and epochs are stored, and their scale.
#pragma once

#include <algorithm>
#include <cstring>

#include "head/recording.h"
#include "io/fif/codes.h"
#include "io/file.h"

namespace qm::io::fif {

// Bytes in one number.
inline std::size_t width_of(std::uint32_t stored_type) {
  switch (stored_type & type::kElement) {
    case type::kShort:
    case type::kPacked16:
      return 2;
    case type::kInt:
    case type::kFloat:
      return 4;
    case type::kDouble:
      return 8;
    default:
      throw InputError("The file stores samples of type ", stored_type & type::kElement,
                       ", which are complex or unknown. Save real-valued data.");
  }
}

// To little-endian, in place. Wasm cannot swap the bytes of one number, but can shuffle sixteen.
template <class Value>
void swap_bytes(std::span<std::uint8_t> bytes) {
  using Sixteen = std::uint8_t __attribute__((vector_size(16)));
  constexpr int kFlip = sizeof(Value) - 1;
  std::uint8_t* at = bytes.data();
  for (std::size_t left = bytes.size() / sizeof(Sixteen); left > 0; --left, at += sizeof(Sixteen)) {
    Sixteen v;
    std::memcpy(&v, at, sizeof v);
    v = __builtin_shufflevector(v, v, 0 ^ kFlip, 1 ^ kFlip, 2 ^ kFlip, 3 ^ kFlip, 4 ^ kFlip,
                                5 ^ kFlip, 6 ^ kFlip, 7 ^ kFlip, 8 ^ kFlip, 9 ^ kFlip, 10 ^ kFlip,
                                11 ^ kFlip, 12 ^ kFlip, 13 ^ kFlip, 14 ^ kFlip, 15 ^ kFlip);
    std::memcpy(at, &v, sizeof v);
  }
  for (; at != bytes.data() + bytes.size(); at += sizeof(Value))
    std::reverse(at, at + sizeof(Value));
}

template <class Value>
Value value_at(const std::uint8_t* values, Index place) {
  Value value;
  std::memcpy(&value, values + place * sizeof value, sizeof value);
  return value;
}

// Calls visit with a zero of the stored type, so that the inner loop has no branch.
template <class Visit>
void with_type(std::uint32_t stored_type, Visit visit) {
  switch (stored_type & type::kElement) {
    case type::kInt:
      return visit(std::int32_t{});
    case type::kFloat:
      return visit(float{});
    case type::kDouble:
      return visit(double{});
    default:
      return visit(std::int16_t{});
  }
}

// From stored numbers to SI units. Continuous data need each channel's range too; epochs do not.
inline Vector factors_of(const MeasurementInfo& info, bool with_range) {
  Vector factors(std::ssize(info.channels));
  for (Index c = 0; c < factors.size(); ++c)
    factors[c] = info.channels[c].calibration * (with_range ? info.channels[c].range : 1);
  return factors;
}

}  // namespace qm::io::fif

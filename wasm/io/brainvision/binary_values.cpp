#include <algorithm>
#include <cstring>

#include "io/brainvision/values.h"

namespace qm::io::brainvision {
namespace {

constexpr std::string_view kBinary = "binary infos";

// Every host of the core is little-endian.
template <class Stored>
Values values_of(const File& data, const Sections& header) {
  const double before = header.count(kBinary, "dataoffset");
  const double bytes =
      static_cast<double>(data.size) - before - header.count(kBinary, "trailersize");
  if (bytes <= 0 || std::fmod(bytes, sizeof(Stored)) != 0) throw truncated();
  // The specification has this for integers alone.
  const bool is_big_endian =
      std::is_integral_v<Stored> && header.choice(kBinary, "usebigendianorder") == "yes";
  const auto read = [=, start = static_cast<std::uint64_t>(before)](std::int64_t first,
                                                                    std::span<float> into) {
    Buffer stored = data.read(start + first * sizeof(Stored), into.size() * sizeof(Stored));
    for (auto at = stored.begin(); is_big_endian && at != stored.end(); at += sizeof(Stored))
      std::reverse(at, at + sizeof(Stored));
    for (std::size_t i = 0; i < into.size(); ++i) {
      Stored value{};
      std::memcpy(&value, &stored[i * sizeof(Stored)], sizeof(Stored));
      into[i] = static_cast<float>(value);
    }
  };
  return {static_cast<std::int64_t>(bytes / sizeof(Stored)), 0, read};
}

}  // namespace

Values binary_values(const File& data, const Sections& header) {
  const std::string format = header.choice(kBinary, "binaryformat");
  const bool is_plain =
      header.count(kBinary, "channeloffset") + header.count(kBinary, "segmentheadersize") == 0;
  if (is_plain) {
    if (format == "int_16" || format.empty()) return values_of<std::int16_t>(data, header);
    if (format == "uint_16") return values_of<std::uint16_t>(data, header);
    if (format == "int_32") return values_of<std::int32_t>(data, header);
    if (format == "ieee_float_32") return values_of<float>(data, header);
  }
  throw InputError(
      "The samples are stored ",
      is_plain ? text("as ", header.value(kBinary, "binaryformat")) : "with headers between them",
      ", which is not supported. Export them as plain INT_16 or IEEE_FLOAT_32.");
}

}  // namespace qm::io::brainvision

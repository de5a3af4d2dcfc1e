#include "io/eeglab/elements.h"

#include <algorithm>
#include <array>

namespace qm::io::eeglab {
namespace {

constexpr std::uint64_t kPageBytes = 65536, kTagBytes = 8;

}  // namespace

Bytes Source::bytes(std::uint64_t first, std::size_t length) {
  if (first < page_start_ || first + length > page_start_ + page_.size()) {
    const std::uint64_t page = std::min(kPageBytes, file_.size - std::min(first, file_.size));
    page_ = file_.read(first, std::max<std::uint64_t>(length, page));
    page_start_ = first;
  }
  return Bytes(page_).subspan(first - page_start_, length);
}

Element Source::next(std::uint64_t& at, std::uint64_t end) {
  const auto overrun = [&] {
    return end == file_.size ? truncated() : damaged("an array is larger than what contains it");
  };
  if (at + kTagBytes > end) throw overrun();
  std::array<double, 2> tag{};
  decode(bytes(at, kTagBytes), storage::kUint32, is_big_endian_, tag);
  const auto type = static_cast<std::uint32_t>(tag[0]);
  const auto size = static_cast<std::uint64_t>(tag[1]);
  at += kTagBytes;
  // Up to four bytes may lie in the tag itself, with their count in the type's upper half.
  if (const std::uint32_t small = type >> 16U; small != 0) {
    if (small > 4) throw damaged("an array has a faulty tag");
    return {type & 0xFFFFU, at - 4, at - 4 + small};
  }
  const Element element{type, at, at + size};
  if (element.end > end) throw overrun();
  at += type == storage::kCompressed ? size : (size + kTagBytes - 1) / kTagBytes * kTagBytes;
  return element;
}

std::vector<double> Source::values(const Element& element, std::size_t most) {
  const std::size_t width = width_of(element.type);
  std::vector<double> values(std::min<std::uint64_t>(most, (element.end - element.first) / width));
  decode(bytes(element.first, width * values.size()), element.type, is_big_endian_, values);
  return values;
}

std::string Source::letters(const Element& element, std::size_t most) {
  const std::size_t width = width_of(element.type);
  Buffer encoded = width == 2 ? Buffer{0xFE, 0xFF} : Buffer{};  // UTF-16's byte-order mark
  std::string wide;
  for (const double value : values(element, most)) {
    if (value == 0 || !(std::abs(value) <= 0x10FFFF)) break;
    const auto code = static_cast<std::uint32_t>(static_cast<std::int32_t>(value));
    if (width == 2) encoded.push_back(static_cast<std::uint8_t>(code >> 8U));
    if (width <= 2) encoded.push_back(static_cast<std::uint8_t>(code));
    if (width > 2 && value > 0 && (code < 0xD800 || code > 0xDFFF)) append_utf8(wide, code);
  }
  return width > 2 ? wide : decode_saved_text(encoded);
}

StoredNumbers Source::numbers(const Element& element) const {
  return {file_, element.first, (element.end - element.first) / width_of(element.type),
          element.type, is_big_endian_};
}

}  // namespace qm::io::eeglab

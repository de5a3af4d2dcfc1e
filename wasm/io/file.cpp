#include "io/file.h"

#include <algorithm>
#include <cctype>
#include <memory>

namespace qm::io {
namespace {

bool is_utf8(Bytes bytes) {
  int pending = 0;
  for (const std::uint8_t byte : bytes) {
    if ((pending > 0) != ((byte & 0xC0U) == 0x80)) return false;
    if (pending > 0) {
      --pending;
    } else if (byte >= 0x80) {
      if (byte < 0xC2 || byte > 0xF4) return false;
      pending = 1 + static_cast<int>(byte >= 0xE0) + static_cast<int>(byte >= 0xF0);
    }
  }
  return pending == 0;
}

std::string from_utf16(Bytes bytes, bool is_big_endian) {
  std::string decoded;
  std::uint32_t high = 0;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    const std::uint32_t unit =
        is_big_endian ? bytes[at] * 256U + bytes[at + 1] : bytes[at + 1] * 256U + bytes[at];
    if (unit < 0xD800 || unit > 0xDFFF) {
      append_utf8(decoded, unit);
    } else if (unit >= 0xDC00 && high != 0) {
      append_utf8(decoded, 0x10000 + (high - 0xD800) * 0x400 + (unit - 0xDC00));
    }
    high = unit >= 0xD800 && unit < 0xDC00 ? unit : 0;
  }
  return decoded;
}

std::string to_utf8(Bytes bytes) {
  if (bytes.size() >= 2) {
    if (bytes[0] == 0xFF && bytes[1] == 0xFE) return from_utf16(bytes, false);
    if (bytes[0] == 0xFE && bytes[1] == 0xFF) return from_utf16(bytes, true);
  }
  if (bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) &&
      (bytes[0] == 0) == (bytes[2] == 0) && (bytes[1] == 0) == (bytes[3] == 0))
    return from_utf16(bytes, bytes[0] == 0);
  if (is_utf8(bytes)) return {bytes.begin(), bytes.end()};
  std::string decoded;
  for (const std::uint8_t byte : bytes) append_utf8(decoded, byte);
  return decoded;
}

}  // namespace

InputError truncated() {
  return InputError("The file ends too early: it is truncated. Copy or download it again.");
}

void check_limit(double count, double limit, const char* what) {
  if (count <= limit) return;
  throw InputError("The file has ", static_cast<long long>(count < 1e18 ? count : 1e18), " ", what,
                   ", and the limit is ", static_cast<long long>(limit),
                   ". Save a smaller part of it.");
}

File File::of(std::string name, Buffer contents) {
  const auto held = std::make_shared<const Buffer>(std::move(contents));
  return {std::move(name), held->size(),
          [held](std::uint64_t offset, std::span<std::uint8_t> into) {
            std::copy_n(held->data() + offset, into.size(), into.begin());
          }};
}

void File::read(std::uint64_t offset, std::span<std::uint8_t> into) const {
  if (offset > size || into.size() > size - offset) throw truncated();
  if (!into.empty()) fetch(offset, into);
}

Buffer File::read(std::uint64_t offset, std::uint64_t length) const {
  if (offset > size || length > size - offset) throw truncated();
  check_limit(static_cast<double>(length), kMostHeldBytes, "bytes in one piece");
  Buffer bytes(length);
  read(offset, bytes);
  return bytes;
}

std::optional<File> Surroundings::find(const std::string& wanted) const {
  const std::string name = last_part(wanted);
  auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    found = std::find_if(names.begin(), names.end(),
                         [lower = lower_case(name)](const std::string& other) {
                           return lower_case(other) == lower;
                         });
  }
  return found == names.end() ? std::optional<File>() : open(*found);
}

File Surroundings::require(const Names& wanted, std::string_view purpose) const {
  for (const std::string& name : wanted) {
    if (std::optional<File> found = find(name)) return std::move(*found);
  }
  throw MissingFile("The recording needs ", last_part(wanted.front()), ", which holds ", purpose,
                    ", and that file is missing. Put it beside this one.");
}

std::string decode_saved_text(Bytes bytes) {
  const std::string stored = to_utf8(bytes);
  std::string decoded;
  for (std::size_t at = stored.starts_with("\xEF\xBB\xBF") ? 3 : 0; at < stored.size(); ++at) {
    if (stored[at] != '\r' || stored[at + 1] != '\n')
      decoded += stored[at] == '\r' ? '\n' : stored[at];
  }
  return decoded;
}

std::string lower_case(std::string text) {
  for (char& letter : text)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

}  // namespace qm::io

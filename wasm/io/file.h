// Files as readers see them: ranges of bytes, fetched on demand, so that no recording need fit in
// memory. A reader never sees a path, and so cannot leave the recording's folder.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "support/diagnostic.h"
#include "support/error.h"

namespace qm::io {

using Bytes = std::span<const std::uint8_t>;
using Buffer = std::vector<std::uint8_t>;

// Of anything that a reader holds whole: a header, a text file, a forward solution.
inline constexpr double kMostHeldBytes = 512.0 * 1024 * 1024;
inline constexpr int kMostChannels = 1024;

template <class... Parts>
InputError damaged(const Parts&... parts) {
  return InputError("The file is damaged: ", parts..., ". Copy or save it again.");
}
InputError truncated();

// Refuses a count past a limit before anything is allocated for it.
void check_limit(double count, double limit, const char* what);

// Copies share their contents.
struct File {
  std::string name;  // without its folder
  std::uint64_t size = 0;
  std::function<void(std::uint64_t offset, std::span<std::uint8_t> into)> fetch;

  static File of(std::string name, Buffer contents);

  // Both throw if the file ends before the range does.
  void read(std::uint64_t offset, std::span<std::uint8_t> into) const;
  Buffer read(std::uint64_t offset, std::uint64_t length) const;
  Buffer start(std::size_t most) const { return read(0, std::min<std::uint64_t>(size, most)); }

  std::string stem() const { return name.substr(0, name.rfind('.')); }
};

// The file's own name, from a path that a header gives with either kind of slash.
inline std::string last_part(const std::string& path) {
  return path.substr(path.find_last_of("/\\") + 1);
}

// What a reader may ask for beyond its own file.
struct Surroundings {
  Names names;                                        // of the files beside it
  std::function<File(const std::string& name)> open;  // one of `names`
  // Unpacks a zlib stream. It throws if that is damaged, or gives more than `most` bytes.
  std::function<Buffer(Bytes packed, std::size_t most)> inflate;

  // By the last part of a name or path from a header: as spelt, or else without regard to case.
  std::optional<File> find(const std::string& wanted) const;
  // The first of several names that is there, or an error that names the first as missing.
  File require(const Names& wanted, std::string_view purpose) const;
};

// From UTF-8, UTF-16 or Windows' Latin-1, with or without a byte-order mark, to UTF-8. Every line
// then ends in \n alone.
std::string decode_saved_text(Bytes bytes);

std::string lower_case(std::string text);

}  // namespace qm::io

#include "io/ctf/lines.h"

#include "io/header_fields.h"

namespace qm::io::ctf {
namespace {

constexpr const char* kSpace = " \t";
constexpr double kMostTextBytes = 64 * kMostEvents;  // a marker's line has about 60
constexpr std::size_t kMostWords = 16;               // no line that is read has over five

}  // namespace

Names lines_of(const std::optional<File>& file) {
  if (!file) return {};
  check_limit(static_cast<double>(file->size), kMostTextBytes,
              text("bytes in ", file->name).c_str());
  const std::string contents = decode_saved_text(file->read(0, file->size));
  const std::string what = text("or more lines in ", file->name);
  Names lines;
  for (std::size_t first = 0; first < contents.size();) {
    const std::size_t end = std::min(contents.find('\n', first), contents.size());
    lines.emplace_back(without_blanks(std::string_view(contents).substr(first, end - first)));
    check_limit(static_cast<double>(lines.size()), kMostEvents, what.c_str());
    first = end + 1;
  }
  return lines;
}

Names words_of(const std::string& line) {
  Names words;
  std::size_t first = line.find_first_not_of(kSpace);
  while (first != std::string::npos && words.size() < kMostWords) {
    const std::size_t end = line.find_first_of(kSpace, first);
    words.push_back(line.substr(first, end - first));
    first = line.find_first_not_of(kSpace, end);
  }
  return words;
}

}  // namespace qm::io::ctf

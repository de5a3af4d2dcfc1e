#include "io/brainvision/values.h"
#include "io/header_fields.h"

namespace qm::io::brainvision {
namespace {

constexpr std::string_view kAscii = "ascii infos";
// A read starts at the bookmark before it. Closer bookmarks take more memory, and skip fewer
// numbers.
constexpr std::int64_t kValuesPerBookmark = 1024;
constexpr std::size_t kLongestWord = 256;

struct TextLayout {
  double skipped_lines = 0;
  double skipped_columns = 0;
  bool has_decimal_comma = false;
};

// Walks over the numbers between two places in the file.
class Words {
 public:
  // From the file's start, or else from the start of a number.
  Words(const File& file, const TextLayout& layout, std::uint64_t from, std::uint64_t end)
      : file_(file), layout_(layout), next_(from), end_(end) {
    if (from > 0) {
      line_ = layout.skipped_lines;
      column_ = layout.skipped_columns;
    }
  }

  bool advance() {
    word_.clear();
    while (next_ < end_) {
      const char letter = peek();
      if (line_ >= layout_.skipped_lines && !separates(letter)) {
        if (word_.size() == kLongestWord) throw not_numbers();
        word_ += letter;
      } else if (ends_number()) {
        return true;
      } else if (letter == '\n') {
        ++line_;
        column_ = 0;
      }
      ++next_;
      ++used_;
    }
    return ends_number();
  }

  std::uint64_t place() const { return next_ - word_.size(); }
  double line() const { return line_; }
  float value() const {
    if (const std::optional<double> number = decimal_in(word_)) return static_cast<float>(*number);
    throw not_numbers();
  }

 private:
  static InputError not_numbers() {
    return damaged("its samples, which are text, are not all numbers");
  }

  char peek() {
    if (used_ == held_.size()) {
      held_ = file_.read(next_, std::min<std::uint64_t>(end_ - next_, kFetchedBytes));
      used_ = 0;
    }
    return static_cast<char>(held_[used_]);
  }
  bool separates(char letter) const {
    return letter == ' ' || letter == '\t' || letter == '\r' || letter == '\n' || letter == ';' ||
           (letter == ',' && !layout_.has_decimal_comma);
  }
  bool ends_number() {
    if (word_.empty()) return false;
    if (++column_ > layout_.skipped_columns) return true;
    word_.clear();
    return false;
  }

  const File& file_;
  const TextLayout& layout_;
  std::uint64_t next_;
  std::uint64_t end_;
  Buffer held_;
  std::size_t used_ = 0;
  double line_ = 0;
  double column_ = 0;
  std::string word_;
};

}  // namespace

Values text_values(const File& data, const Sections& header) {
  const TextLayout layout{header.count(kAscii, "skiplines"), header.count(kAscii, "skipcolumns"),
                          header.value(kAscii, "decimalsymbol") == ","};
  Values values;
  std::vector<std::uint64_t> bookmarks;
  double line = -1;
  for (Words words(data, layout, 0, data.size); words.advance(); ++values.count) {
    if (values.count % kValuesPerBookmark == 0) bookmarks.push_back(words.place());
    words.value();
    if (values.per_line == 0 && words.line() != line) values.per_line = values.count;
    if (values.per_line > 0 && (words.line() != line) != (values.count % values.per_line == 0))
      throw damaged("the lines of its samples differ in length");
    line = words.line();
  }
  if (values.per_line == 0) values.per_line = values.count;
  if (values.count == 0 || values.count % values.per_line != 0) throw truncated();
  bookmarks.push_back(data.size);

  values.read = [data, layout, bookmarks](std::int64_t first, std::span<float> into) {
    const std::int64_t last = first + std::ssize(into) - 1;
    Words words(data, layout, bookmarks[first / kValuesPerBookmark],
                bookmarks[last / kValuesPerBookmark + 1]);
    for (std::int64_t at = first - first % kValuesPerBookmark; at <= last; ++at) {
      if (!words.advance()) throw truncated();
      if (at >= first) into[at - first] = words.value();
    }
  };
  return values;
}

}  // namespace qm::io::brainvision

#include "io/positions/cells.h"

#include <algorithm>
#include <cstdlib>

#include "io/file.h"
#include "io/header_fields.h"

namespace qm::io::positions {
namespace {

constexpr std::size_t kMostCells = 64;
constexpr double kLargestNumber = 1e15;

// Word processors and web pages put in typographic spaces, dashes and quotes.
std::string in_plain_signs(std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kSigns{
      {{"\u00A0", " "},
       {"\u202F", " "},
       {"\u2212", "-"},
       {"\u2013", "-"},
       {"\u201C", "\""},
       {"\u201D", "\""},
       {"\u200B", ""},
       {"\x1A", ""}}};
  std::string plain;
  while (!text.empty()) {
    const auto sign = std::find_if(kSigns.begin(), kSigns.end(),
                                   [&](const auto& pair) { return text.starts_with(pair.first); });
    plain += sign == kSigns.end() ? text.substr(0, 1) : sign->second;
    text.remove_prefix(sign == kSigns.end() ? 1 : sign->first.size());
  }
  return plain;
}

// MATLAB and Python put names in single quotes, and a spreadsheet marks text with a leading one.
std::string bare(std::string_view cell) {
  cell = without_blanks(cell);
  if (cell.starts_with('\'')) {
    cell.remove_prefix(1);
    if (cell.ends_with('\'')) cell.remove_suffix(1);
  }
  return std::string(cell);
}

// `EEG 001` is one name, and `x (mm)` one heading, even where spaces separate the cells.
bool continues(const std::string& before, const std::string& cell) {
  return cell.starts_with('(') || cell.starts_with('[') ||
         (before == "EEG" && cell.size() == 3 && cell[0] == '0' && cell[1] != '.');
}

Names cells_of(std::string_view line, char separator) {
  Names cells;
  std::string cell;
  bool is_quoted = false;
  const auto finish = [&] {
    if (separator == ' ' && !cells.empty() && continues(cells.back(), cell)) {
      cells.back() += " " + cell;
    } else if (separator != ' ' || !cell.empty()) {
      cells.push_back(bare(cell));
    }
    cell.clear();
  };
  for (const char letter : line) {
    if (cells.size() == kMostCells) break;
    if (letter == '"') {
      is_quoted = !is_quoted;
    } else if (!is_quoted && (letter == separator || (separator == ' ' && letter == '\t'))) {
      finish();
    } else if (!is_quoted && letter == '#' && !cells.empty() && cell.ends_with(' ') &&
               number_in(without_blanks(cell))) {
      break;
    } else {
      cell += letter;
    }
  }
  finish();
  if (separator == ' ') cells.erase(std::find(cells.begin(), cells.end(), "#"), cells.end());
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

// A spreadsheet's cell in quotes may hold a line break. A lone quote is just a sign.
std::string_view first_line(std::string_view text) {
  const auto has_open_quote = [](std::string_view part) {
    return std::count(part.begin(), part.end(), '"') % 2 == 1;
  };
  const std::string_view one = text.substr(0, text.find('\n'));
  if (!has_open_quote(one)) return one;
  const std::string_view two = text.substr(0, text.find('\n', one.size() + 1));
  return has_open_quote(two) ? one : two;
}

}  // namespace

std::vector<Row> rows_of(std::string_view text, char separator) {
  const std::string plain = in_plain_signs(text);
  std::vector<Row> rows;
  int count = 0;
  for (std::string_view rest = plain; !rest.empty();) {
    std::string_view line = first_line(rest);
    const int number = count + 1;
    count += 1 + static_cast<int>(std::count(line.begin(), line.end(), '\n'));
    rest.remove_prefix(std::min(rest.size(), line.size() + 1));
    const std::string_view content = without_blanks(line);
    // A lone # before a separator heads a column of numbers.
    const bool heads_numbers = separator != ' ' && content.size() > 1 && content[1] == separator;
    const bool is_comment =
        !heads_numbers &&
        (content.starts_with('#') || content.starts_with('%') || content.starts_with("//"));
    if (is_comment)
      line = content.substr(std::min(content.size(), content.find_first_not_of("#%/")));
    Row row{number, is_comment, cells_of(line, separator)};
    if (!row.cells.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

std::optional<double> number_in(std::string_view cell) {
  if (cell.empty() || cell.find_first_not_of("0123456789+-.,eE") != std::string_view::npos)
    return std::nullopt;
  std::string digits(cell);
  std::replace(digits.begin(), digits.end(), ',', '.');
  char* end = nullptr;
  const double value = std::strtod(digits.c_str(), &end);
  if (*end != '\0' || std::abs(value) > kLargestNumber) return std::nullopt;
  return value;
}

bool is_blank(std::string_view cell) {
  static constexpr std::array kWords{"", "n/a", "na", "nan", "#n/a", "null", "none", "-", "[]"};
  return cell.size() <= 4 &&
         std::find(kWords.begin(), kWords.end(), lower_case(std::string(cell))) != kWords.end();
}

}  // namespace qm::io::positions

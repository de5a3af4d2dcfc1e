#include "io/positions/columns.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "io/file.h"

namespace qm::io::positions {
namespace {

// `X (mm)`, `pos_x` and `x-coordinate` all come to `x`.
std::string heading_key(const std::string& cell) {
  static const std::set<std::string> kFillers{"mm",       "cm",    "m",      "in",         "pos",
                                              "position", "coord", "coords", "coordinate", "loc",
                                              "location", "axis",  "deg",    "degrees"};
  std::string key;
  std::string word;
  for (const char letter : lower_case(cell.substr(0, cell.find_first_of("(["))) + " ") {
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0) {
      word += letter;
    } else {
      if (!kFillers.contains(word)) key += word;
      word.clear();
    }
  }
  return key;
}

bool heads_names(const std::string& key) {
  return key.ends_with("name") || key.ends_with("names") || key.starts_with("label") ||
         key.ends_with("label") || key.starts_with("elec") || key.starts_with("chan") ||
         key == "ch" || key == "site" || key == "sensor";
}

std::vector<const Row*> rows_with_numbers(std::span<const Row> rows) {
  std::vector<const Row*> found;
  for (const Row& row : rows) {
    if (has_numbers(row)) found.push_back(&row);
  }
  return found;
}

std::size_t usual_width(const std::vector<const Row*>& rows) {
  std::map<std::size_t, int> counts{{0, 0}};
  for (const Row* row : rows) ++counts[row->cells.size()];
  return std::max_element(counts.begin(), counts.end(),
                          [](const auto& a, const auto& b) { return a.second < b.second; })
      ->first;
}

struct Tally {
  std::size_t numbers = 0;
  std::size_t words = 0;  // how many different ones
  bool counts_rows = false;
};

Tally tally(const std::vector<const Row*>& rows, std::size_t column) {
  Tally found;
  std::set<std::string_view> words;
  std::size_t steps = 0;
  std::optional<double> before;
  bool is_whole = true;
  for (const Row* row : rows) {
    const std::optional<double> value = number_in(row->at(column));
    if (!value && !is_blank(row->at(column))) words.insert(row->at(column));
    if (!value) continue;
    ++found.numbers;
    is_whole = is_whole && *value >= 0 && *value == std::floor(*value);
    if (before && std::abs(*value - *before) == 1) ++steps;
    before = value;
  }
  found.words = words.size();
  // Rows may have been sorted or left out since they were numbered.
  found.counts_rows = is_whole && found.numbers > 0 && (column == 0 || 2 * steps > found.numbers);
  return found;
}

// The candidate column with the most different words, if it has at least `fewest`.
std::optional<std::size_t> wordiest(const std::vector<const Row*>& rows,
                                    const std::vector<std::size_t>& candidates,
                                    std::size_t fewest) {
  std::optional<std::size_t> best;
  for (const std::size_t column : candidates) {
    if (const std::size_t words = tally(rows, column).words; words >= fewest) {
      best = column;
      fewest = words + 1;
    }
  }
  return best;
}

}  // namespace

bool has_numbers(const Row& row) {
  return !row.is_comment && std::count_if(row.cells.begin(), row.cells.end(), [](const auto& cell) {
                              return number_in(cell).has_value();
                            }) >= 2;
}

std::optional<Columns> columns_by_heading(const Row& heading, std::span<const Row> below) {
  Names keys;
  for (const std::string& cell : heading.cells) keys.push_back(heading_key(cell));
  const auto has = [&](const char* key) { return std::count(keys.begin(), keys.end(), key) > 0; };
  Columns columns;
  Names wanted;
  if (has("x") && has("y") && has("z")) {
    wanted = {"x", "y", "z"};
    if (has("sphtheta")) columns.coordinates = Coordinates::kEeglabCartesian;
  } else if (has("theta") && has("phi")) {
    wanted = {"theta", "phi"};
    if (has("radius")) wanted.emplace_back("radius");
    columns.coordinates = Coordinates::kAngles;
  } else if (has("theta") && has("radius")) {
    wanted = {"theta", "radius"};
    columns.coordinates = Coordinates::kEeglabPolar;
  }
  // Events and motion tracks may have coordinates too.
  if (wanted.empty() || has("onset") || has("time") || has("timestamp")) return std::nullopt;

  const std::vector<const Row*> rows = rows_with_numbers(below);
  // R and pandas leave their first column, of row names, without a heading.
  const bool lacks_first = std::all_of(rows.begin(), rows.end(), [&](const Row* row) {
    return row->cells.size() == keys.size() + 1;
  });
  if (lacks_first && !rows.empty() &&
      (tally(rows, 0).counts_rows || std::none_of(keys.begin(), keys.end(), heads_names)))
    keys.insert(keys.begin(), "");
  columns.count = keys.size();
  for (const std::string& key : wanted)
    columns.values.push_back(std::find(keys.begin(), keys.end(), key) - keys.begin());

  std::vector<std::size_t> named;
  std::vector<std::size_t> others;
  for (std::size_t c = 0; c < keys.size(); ++c) {
    if (std::count(wanted.begin(), wanted.end(), keys[c]) == 0)
      (heads_names(keys[c]) ? named : others).push_back(c);
  }
  columns.name = wordiest(rows, named, 2);
  if (!columns.name) columns.name = wordiest(rows, others, rows.size() / 2 + 1);
  if (!columns.name && !named.empty()) columns.name = named.front();
  return columns;
}

std::optional<Columns> columns_by_content(std::span<const Row> all) {
  const std::vector<const Row*> rows = rows_with_numbers(all);
  Columns columns{.count = usual_width(rows)};
  std::vector<std::size_t> others;
  std::optional<std::size_t> counter;
  for (std::size_t c = 0; c < columns.count; ++c) {
    const Tally found = tally(rows, c);
    // Names may be numbers but for the three fiducials'.
    const bool is_numeric = 2 * found.numbers > rows.size() && found.words < 3;
    (is_numeric ? columns.values : others).push_back(c);
    if (is_numeric && found.counts_rows && !counter) counter = c;
  }
  if (counter) std::erase(columns.values, *counter);
  columns.name = wordiest(rows, others, 3);
  if (!columns.name) return std::nullopt;
  if (columns.values.size() == 3) return columns;
  if (columns.values.size() != 2 || counter != 0 || *columns.name != 3) return std::nullopt;
  columns.coordinates = Coordinates::kEeglabPolar;
  return columns;
}

}  // namespace qm::io::positions

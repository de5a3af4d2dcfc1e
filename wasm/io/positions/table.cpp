// Tables of positions: CSV, TSV, BIDS, .sfp, .xyz, .csd, EEGLAB's .locs and .ced, and angles.
#include <algorithm>

#include "head/cap.h"
#include "io/positions/columns.h"
#include "io/positions/listing.h"

namespace qm::io::positions {
namespace {

constexpr std::size_t kMostTitleRows = 60;
// Text with more prose than this and than positions is a document that quotes a table.
constexpr std::size_t kMostProseRows = 8;
constexpr double kRoughestHead = 0.2;  // the points' median distance from a sphere, in radii

Vec3 position_from(Coordinates coordinates, const std::vector<double>& v) {
  switch (coordinates) {
    case Coordinates::kEeglabCartesian:
      return {-v[1], v[0], v[2]};
    case Coordinates::kEeglabPolar:
      return from_angles(180 * v[1], 90 - v[0], 1);
    case Coordinates::kAngles:
      return from_angles(v[0], v[1], v.size() > 2 ? v[2] : 1);
    default:
      return {v[0], v[1], v[2]};
  }
}

// Returns what is wrong with the row, or nothing. A row with a blank coordinate is an electrode
// without a position, and one without numbers a remark.
std::string add_row(const Row& row, const Columns& columns, Listing& listing) {
  std::vector<double> values;
  std::string fault;
  for (const std::size_t column : columns.values) {
    const std::string_view cell = row.at(column);
    if (const std::optional<double> value = number_in(cell)) {
      values.push_back(*value);
    } else if (column >= row.cells.size()) {
      fault =
          "a coordinate is missing. Complete the line, or copy the file again if it was cut off";
    } else if (!is_blank(cell)) {
      fault = text("\"", cell.substr(0, 40), "\" is not a number. Correct it, or write n/a");
    }
  }
  if (values.empty() || (!has_numbers(row) && listing.points.empty())) return "";
  if (!fault.empty()) return fault;
  if (row.cells.size() > columns.count && number_in(row.cells.back())) {
    return "there are more numbers than columns. If commas are decimal marks, separate the columns "
           "with semicolons";
  }
  if (values.size() < columns.values.size()) return "";
  if (columns.coordinates == Coordinates::kEeglabPolar && std::abs(values[1]) > 1)
    return "the radius is over 1, which is no place on EEGLAB's map of the head. Give x, y and z";
  const std::string_view name = row.at(columns.name.value_or(0));
  listing.points.push_back(
      {std::string(name.empty() ? kHeadShape : name), position_from(columns.coordinates, values)});
  return "";
}

std::optional<Listing> list_rows(std::span<const Row> rows, const Columns& columns,
                                 std::size_t titles) {
  Listing listing{.has_known_axes = columns.coordinates != Coordinates::kCartesian};
  std::size_t prose = titles;
  for (const Row& row : rows) {
    if (row.is_comment) continue;
    const std::string fault = add_row(row, columns, listing);
    if (!fault.empty() && listing.fault.empty())
      listing.fault = text("In line ", row.line, " of the positions, ", fault, ".");
    if (!has_numbers(row) && !is_blank(row.at(columns.values.back()))) ++prose;
  }
  if (prose > std::max(kMostProseRows, listing.points.size())) return std::nullopt;
  return listing;
}

bool is_head_shaped(const Listing& listing) {
  Points points(3, std::ssize(listing.points));
  for (Index p = 0; p < points.cols(); ++p) points.col(p) = listing.points[p].position;
  const std::optional<Sphere> sphere = head_sphere(points);
  return sphere && points.cols() > 4 && roughness(points, *sphere) < kRoughestHead;
}

std::optional<Listing> list_with(std::span<const Row> rows) {
  std::size_t titles = 0;
  for (std::size_t r = 0; r < std::min(rows.size(), kMostTitleRows); ++r) {
    const std::span<const Row> below = rows.subspan(r + 1);
    const std::optional<Columns> columns = columns_by_heading(rows[r], below);
    if (!rows[r].is_comment) ++titles;
    if (!columns) continue;
    std::optional<Listing> listing = list_rows(below, *columns, titles);
    // A title or a comment may speak of x, y and z without heading any column.
    if (!listing || (listing->points.empty() && (r > 0 || rows[r].is_comment || !columns->name)))
      continue;
    if (columns->name) return listing;
    if (!is_head_shaped(*listing)) continue;
    listing->fault = "The positions have no names. Add a column with each electrode's channel.";
    return listing;
  }
  const std::optional<Columns> columns = columns_by_content(rows);
  if (!columns) return std::nullopt;
  const std::optional<Listing> listing = list_rows(rows, *columns, 0);
  return listing && is_head_shaped(*listing) ? listing : std::nullopt;
}

}  // namespace

// The separator is the one that gives the most positions with names.
std::optional<Listing> list_table(std::string_view text) {
  const auto merit = [](const Listing& it) {
    const auto named = std::count_if(it.points.begin(), it.points.end(),
                                     [](const Point& point) { return point.name != kHeadShape; });
    return std::pair(named, it.fault.empty());
  };
  std::optional<Listing> best;
  for (const char separator : {'\t', ';', ',', '|', ' '}) {
    if (separator != ' ' && text.find(separator) == std::string_view::npos) continue;
    std::optional<Listing> listing = list_with(rows_of(text, separator));
    if (listing && (!best || merit(*listing) > merit(*best))) best = std::move(listing);
  }
  return best;
}

}  // namespace qm::io::positions

// ASA's electrode file. Its sections are `Positions`, with or without `name :` before each,
// `Labels`, and `HeadShapePoints`. Its axes differ from one writer to the next.
#include <algorithm>

#include "io/header_fields.h"
#include "io/positions/cells.h"
#include "io/positions/listing.h"

namespace qm::io::positions {
namespace {

std::string joined(const Names& cells, std::size_t count) {
  std::string all;
  for (std::size_t c = 0; c < count; ++c) all += (c > 0 ? " " : "") + cells[c];
  return all;
}

std::optional<Point> point_in(const Row& row) {
  if (row.cells.size() < 3) return std::nullopt;
  const std::size_t first = row.cells.size() - 3;
  const std::string label = joined(row.cells, first);
  Point point{std::string(without_blanks(label.substr(0, label.rfind(':')))), Vec3::Zero()};
  for (Index axis = 0; axis < 3; ++axis) {
    const std::optional<double> value = number_in(row.cells[first + axis]);
    if (!value && !is_blank(row.cells[first + axis])) return std::nullopt;
    point.position[axis] = value.value_or(NAN);
  }
  return point;
}

// Labels stand one on a line, and may then hold spaces, or all on one line.
void name_points(const std::vector<Row>& labels, Listing& listing) {
  Names names;
  for (const Row& row : labels) {
    if (labels.size() >= listing.points.size()) {
      names.push_back(joined(row.cells, row.cells.size()));
    } else {
      names.insert(names.end(), row.cells.begin(), row.cells.end());
    }
  }
  for (std::size_t p = 0; p < listing.points.size(); ++p) {
    std::string& name = listing.points[p].name;
    if (name.empty() && names.size() == listing.points.size()) name = names[p];
    if (name.empty() && listing.fault.empty()) {
      listing.fault = text("The file has ", listing.points.size(), " positions but ", names.size(),
                           " labels. Copy or save it again.");
    }
  }
}

}  // namespace

std::optional<Listing> list_elc(std::string_view contents) {
  const std::string lower = lower_case(std::string(contents));
  if (lower.find("numberpositions") == std::string::npos &&
      lower.find("unitposition") == std::string::npos)
    return std::nullopt;
  Listing listing;
  std::vector<Point> shape;
  std::vector<Row> labels;
  std::string section;
  for (const Row& row : rows_of(contents, ' ')) {
    if (row.is_comment) continue;
    const std::string word = lower_case(row.cells[0]);
    if (word == "positions" || word == "labels" || word == "headshapepoints" ||
        word == "positions2d" || word == "polygons" || word.starts_with("number") ||
        word.starts_with("unit") || word.starts_with("type") || word == "referencelabel") {
      section = word;
    } else if (section == "labels") {
      labels.push_back(row);
    } else if (section == "positions" || section == "headshapepoints") {
      if (const std::optional<Point> point = point_in(row)) {
        (section == "positions" ? listing.points : shape).push_back(*point);
      } else if (listing.fault.empty()) {
        listing.fault = text("Line ", row.line, " should end in three coordinates. Correct it.");
      }
    }
  }
  if (listing.points.empty()) return std::nullopt;
  name_points(labels, listing);
  for (const Point& point : shape) listing.points.push_back({kHeadShape, point.position});
  return listing;
}

}  // namespace qm::io::positions

// BrainVision's electrode file: XML with a name, two angles and a radius for each electrode. The
// radius is in mm, or 1 on an ideal sphere, or 0 for no position.
#include "io/header_fields.h"
#include "io/positions/cells.h"
#include "io/positions/listing.h"

namespace qm::io::positions {
namespace {

// Takes the next element with this tag off `xml`, and gives what is inside it.
std::optional<std::string_view> take_element(std::string_view& xml, std::string_view tag) {
  const std::string opening = text("<", tag);
  for (std::size_t at = xml.find(opening); at != std::string_view::npos; at = xml.find(opening)) {
    xml.remove_prefix(at + opening.size());
    if (xml.find_first_of("> \t\n") != 0) continue;
    const std::size_t first = xml.find('>');
    const std::size_t end = xml.find(text("</", tag, ">"));
    if (end == std::string_view::npos || first >= end) return std::nullopt;
    const std::string_view inside = xml.substr(first + 1, end - first - 1);
    xml.remove_prefix(end);
    return without_blanks(inside);
  }
  return std::nullopt;
}

std::string without_comments(std::string_view xml) {
  std::string kept;
  for (std::size_t at = xml.find("<!--"); at != std::string_view::npos; at = xml.find("<!--")) {
    kept += xml.substr(0, at);
    xml.remove_prefix(std::min(xml.size(), xml.find("-->", at)));
  }
  return kept += xml;
}

}  // namespace

std::optional<Listing> list_bvef(std::string_view contents) {
  if (!without_blanks(contents).starts_with('<') ||
      contents.find("<Electrodes") == std::string_view::npos)
    return std::nullopt;
  const std::string xml = without_comments(contents);
  Listing listing{.has_known_axes = true};
  std::string_view rest = xml;
  while (const std::optional<std::string_view> electrode = take_element(rest, "Electrode")) {
    const auto field = [&](const char* tag, const char* otherwise) {
      std::string_view inside = *electrode;
      return take_element(inside, tag).value_or(otherwise);
    };
    const std::string name(field("Name", ""));
    const std::optional<double> theta = number_in(field("Theta", ""));
    const std::optional<double> phi = number_in(field("Phi", ""));
    const std::optional<double> radius = number_in(field("Radius", "1"));
    if (theta && phi && radius) {
      listing.points.push_back({name, from_angles(*theta, *phi, *radius)});
    } else if (!field("Theta", "").empty()) {
      listing.fault = text("The position of ", name, " is not made of numbers. Correct it.");
    }
  }
  if (xml.find("</Electrodes") == std::string::npos) listing.fault = truncated().what();
  return listing;
}

}  // namespace qm::io::positions

// Which columns of a table hold the names and the positions, and in what form.
#pragma once

#include <span>

#include "io/positions/cells.h"

namespace qm::io::positions {

enum class Coordinates : std::uint8_t {
  kCartesian,        // x, y, z
  kEeglabCartesian,  // toward the nose, the left ear and the vertex
  kEeglabPolar,      // degrees from the nose toward the right ear, and half turns from the vertex
  kAngles            // theta, phi, and perhaps the radius
};

struct Columns {
  Coordinates coordinates = Coordinates::kCartesian;
  std::vector<std::size_t> values;
  std::optional<std::size_t> name;
  std::size_t count = 0;  // that a row may have
};

// If `heading` names the columns of positions in the rows below it.
std::optional<Columns> columns_by_heading(const Row& heading, std::span<const Row> below);
// For a table without a heading: a column of names, and three of coordinates or EEGLAB's two.
std::optional<Columns> columns_by_content(std::span<const Row> all);

// Whether a row has a position's worth of numbers, as a title or a remark has not.
bool has_numbers(const Row& row);

}  // namespace qm::io::positions

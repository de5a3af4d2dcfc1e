// Lines, cells and numbers, as editors and spreadsheets save them.
#pragma once

#include <optional>

#include "support/diagnostic.h"

namespace qm::io::positions {

struct Row {
  int line = 0;  // from 1
  bool is_comment = false;
  Names cells;  // without quotes, padding, or empty ones at the end

  std::string_view at(std::size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }
};

// The lines that hold anything. A space as the separator stands for any run of spaces and tabs.
std::vector<Row> rows_of(std::string_view text, char separator);

// With a decimal point or a decimal comma.
std::optional<double> number_in(std::string_view cell);
// Empty, or one of the ways to say so, such as n/a.
bool is_blank(std::string_view cell);

}  // namespace qm::io::positions

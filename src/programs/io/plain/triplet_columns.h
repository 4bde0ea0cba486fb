// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace dagchol::cli {

/// Where the parts of an entry stand in a line of a table.
struct TripletColumns {
  std::size_t count = 3;
  std::size_t row = 0;
  std::size_t column = 1;
  std::size_t value = 2;
  std::optional<std::size_t> imaginary;

  /// Whether a line has nothing but row, column and value, in that order.
  bool isPlain() const {
    return row == 0 && column == 1 && value == 2 && count == 3 + std::size_t{imaginary.has_value()};
  }
};

/// Whether exactly one of the headings names the row, and one the column.
bool namesTriplets(const std::vector<std::string>& headings);

/// Whether it is the heading of a column that numbers the rows, as "node id" is.
bool namesNumbering(const std::string& heading);

/// What headings in lower case say. Nothing if they say no more than that there are three columns. Throws `FileError`
/// if they leave in doubt where something stands.
std::optional<TripletColumns> findColumns(const std::vector<std::string>& headings, const std::string& file);

}  // namespace dagchol::cli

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

/// What headings in lower case say. Nothing unless they name the row and the column, or the value. Throws `FileError`
/// if they do, and leave in doubt where something stands.
std::optional<TripletColumns> findColumns(const std::vector<std::string>& headings, const std::string& file);

}  // namespace dagchol::cli

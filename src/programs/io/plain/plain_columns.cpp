// SPDX-License-Identifier: MPL-2.0
#include "programs/io/plain/plain_columns.h"

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {

StoredMatrix readPlainColumns(LineReader& lines, NumberTable& table) {
  StoredMatrix array;
  array.name = lines.name();
  array.isArray = true;
  array.columns = table.words().size();
  const double first = lines.real(table.words()[0]);
  bool firstColumnCounts = first == 0 || first == 1;
  do {
    table.requireWords(array.columns, "as on the first line");
    if (array.rows == kMaxDimension) lines.fail("the rows exceed the limit of " + std::to_string(kMaxDimension));
    for (std::int32_t column = 0; column < array.columns; ++column) {
      const double value = lines.real(table.words()[column]);
      if (column == 0) firstColumnCounts &= value == first + static_cast<double>(array.rows);
      if (value != 0) array.add({static_cast<std::int32_t>(array.rows), column, lines.number(), value});
    }
    ++array.rows;
  } while (table.next());

  if (array.rows == 1 || array.columns == 1) return array;
  if (table.mayHaveDecimalCommas()) {
    throw FileError(array.name,
                    "the commas are ambiguous: they may be decimal commas, or separate two columns; write decimal "
                    "points, and blanks between columns");
  }
  if (firstColumnCounts) {
    throw FileError(array.name,
                    "the first column is ambiguous: it may number the rows, or be a right-hand side; remove it, or "
                    "write a Matrix Market array");
  }
  array.notes.push_back("there is no header, so each of the " + std::to_string(array.columns) +
                        " columns is taken as one real right-hand side");
  return array;
}

}  // namespace dagchol::cli

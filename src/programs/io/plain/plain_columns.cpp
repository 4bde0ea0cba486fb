// SPDX-License-Identifier: MPL-2.0
#include "programs/io/plain/plain_columns.h"

#include <algorithm>
#include <utility>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"
#include "programs/io/plain/triplet_columns.h"

namespace dagchol::cli {
namespace {

/// Notices lines of node, freedom and value: two whole numbers that rise as a pair, and one that is not written so.
class NodalLoads {
 public:
  void see(const LineReader& lines, const std::vector<std::string_view>& words) {
    m_fits = m_fits && words.size() == 3 && isAllDigits(words[0]) && isAllDigits(words[1]) && !isAllDigits(words[2]);
    if (!m_fits) return;
    const std::pair unknown(lines.real(words[0]), lines.real(words[1]));
    m_fits = unknown.first > 0 && unknown.second > 0 && std::exchange(m_last, unknown) < unknown;
  }
  bool fits() const { return m_fits; }

 private:
  bool m_fits = true;
  std::pair<double, double> m_last;
};

void dropFirstColumn(StoredMatrix& array) {
  std::vector<Entry>& entries = array.entries;
  entries.erase(std::remove_if(entries.begin(), entries.end(), [](const Entry& entry) { return entry.column == 0; }),
                entries.end());
  for (Entry& entry : entries) --entry.column;
  --array.columns;
}

}  // namespace

StoredMatrix readPlainColumns(LineReader& lines, NumberTable& table) {
  StoredMatrix array;
  array.name = lines.name();
  array.isArray = true;
  array.columns = table.words().size();
  const double first = lines.real(table.words()[0]);
  bool firstColumnCounts = first == 0 || first == 1;
  const std::vector<std::string>& above = table.headings().empty() ? table.cellsAbove() : table.headings();
  const bool isNumbered = array.columns > 1 && above.size() == table.words().size() && namesNumbering(above[0]);
  NodalLoads loads;
  do {
    table.requireWords(array.columns, "as on the first line");
    if (array.rows == kMaxDimension) lines.fail("the rows exceed the limit of " + std::to_string(kMaxDimension));
    for (std::int32_t column = 0; column < array.columns; ++column) {
      const double value = lines.real(table.words()[column]);
      if (column == 0) firstColumnCounts &= value == first + static_cast<double>(array.rows);
      if (value != 0) array.add({static_cast<std::int32_t>(array.rows), column, lines.number(), value});
    }
    loads.see(lines, table.words());
    ++array.rows;
  } while (table.next());

  if (isNumbered && firstColumnCounts && !namesNumbering(above[1])) {
    dropFirstColumn(array);
    array.notes.push_back("column 1 (" + quote(above[0]) + ") numbers the rows, and is ignored");
    return array;
  }
  if (isNumbered || (array.rows > 1 && loads.fits())) {
    throw FileError(array.name,
                    "the first column is ambiguous: it may name nodes or unknowns, or be a right-hand side; list the "
                    "values alone, in the order of the unknowns, or write a Matrix Market array");
  }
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
  array.notes.push_back("each of the " + std::to_string(array.columns) +
                        " columns is taken as one real right-hand side");
  return array;
}

}  // namespace dagchol::cli

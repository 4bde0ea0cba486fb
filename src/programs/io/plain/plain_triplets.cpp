// SPDX-License-Identifier: MPL-2.0
#include "programs/io/plain/plain_triplets.h"

#include <algorithm>
#include <array>
#include <utility>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"
#include "programs/io/plain/triplet_columns.h"

namespace dagchol::cli {
namespace {

/// Until `finish`, the entries have their indices as written.
class TripletReader {
 public:
  TripletReader(LineReader& lines, NumberTable& table) : m_lines(lines), m_table(table) {
    m_matrix.name = lines.name();
  }

  StoredMatrix read() {
    findLayout();
    const Entry first = readEntry();
    const std::string_view value = m_table.words()[2];
    const bool isWrittenAsCount = !m_named && !m_matrix.isComplex && isAllDigits(value);
    for (bool isSecond = true; m_table.next(); isSecond = false) {
      if (isSecond && isWrittenAsCount) m_matrix.isComplex = m_table.words().size() == 4;
      m_matrix.add(readEntry());
    }
    if (isWrittenAsCount && isSizeLine(first)) {
      m_matrix.rows = first.row;
      m_matrix.sizeLine = first.line;
      m_matrix.notes.push_back("line " + std::to_string(first.line) + " is taken as rows, columns and entries");
    } else if (isWrittenAsCount && m_matrix.isComplex) {
      throw FileError(m_matrix.name, first.line, "the entry has no imaginary part, but those after it have");
    } else {
      m_matrix.entries.insert(m_matrix.entries.begin(), first);
    }
    if (!m_named) refuseOtherTables();
    return finish();
  }

 private:
  void findLayout() {
    std::vector<std::string> headings = m_table.headings();
    while (!headings.empty() && headings.back().empty() && headings.size() > m_table.words().size())
      headings.pop_back();
    if (headings.empty() && namesTriplets(m_table.cellsAbove())) {
      const std::size_t count = m_table.cellsAbove().size();
      // A comment is free text, unless it has a word for each column, as the header of NumPy's savetxt does.
      if (count == m_table.words().size()) headings = m_table.cellsAbove();
      if (count < m_table.words().size() && !m_table.linesAbove().empty())
        m_table.requireWords(count, "one for each heading");
    }
    m_named = findColumns(headings, m_matrix.name);
    m_hasHeadings = m_named.has_value();
    m_matrix.isComplex = m_named ? m_named->imaginary.has_value() : m_table.words().size() == 4;
    if (m_named && m_named->isPlain()) m_named.reset();
    for (std::size_t k = 0; m_named && k < headings.size(); ++k) {
      if (k != m_named->row && k != m_named->column && k != m_named->value && k != m_named->imaginary)
        m_matrix.notes.push_back("column " + std::to_string(k + 1) + " (" + quote(headings[k]) + ") is ignored");
    }
  }

  Entry readEntry() {
    const TripletColumns at = m_named              ? *m_named
                              : m_matrix.isComplex ? TripletColumns{4, 0, 1, 2, 3}
                                                   : TripletColumns();
    const std::vector<std::string_view>& words = m_table.words();
    m_table.requireWords(at.count, m_named              ? "one for each heading"
                                   : m_matrix.isComplex ? "row, column, real part, imaginary part"
                                                        : "row, column, value, as there is no Matrix Market banner");
    return {readWrittenIndex(words[at.row], "the row index"),
            readWrittenIndex(words[at.column], "the column index"),
            m_lines.number(),
            {m_lines.real(words[at.value]), at.imaginary ? m_lines.real(words[*at.imaginary]) : 0.0}};
  }

  std::int32_t readWrittenIndex(std::string_view word, const char* meaning) {
    const std::int64_t index = m_lines.integer(word, meaning);
    if (index < 0) m_lines.fail(std::string(meaning) + " is negative");
    if (index >= kMaxDimension) {
      m_lines.fail(std::string(meaning) + " exceeds the limit of " + std::to_string(kMaxDimension - 1));
    }
    m_isZeroBased |= index == 0;
    return static_cast<std::int32_t>(index);
  }

  /// "n n k" may be the last diagonal entry, or the size line of a Matrix Market file that has lost its banner.
  bool isSizeLine(const Entry& first) const {
    const std::vector<Entry>& others = m_matrix.entries;
    const std::int32_t size = first.row;
    const auto any = [&](auto holds) { return std::any_of(others.begin(), others.end(), holds); };
    const auto exceeds = [size](const Entry& entry) { return entry.row > size || entry.column > size; };
    if (others.empty() || first.column != size || first.value == 0.0 || any(exceeds)) return false;

    const auto count = static_cast<double>(others.size());
    const bool countFits = first.value == count;
    const bool isRepeated = any([size](const Entry& entry) { return entry.row == size && entry.column == size; });
    const bool isUncoupled = !any([size](const Entry& entry) { return entry.row == size || entry.column == size; });
    if (countFits && (isRepeated || (m_isZeroBased && isUncoupled))) return true;
    const bool mayBeCut =
        isUncoupled && first.value.real() > count && any([](const Entry& entry) { return entry.row != entry.column; });
    if (!countFits && !isRepeated && !mayBeCut) return false;
    throw FileError(m_matrix.name, first.line,
                    "the line is ambiguous: it may be an entry, or give rows, columns and entries, of which " +
                        std::to_string(others.size()) +
                        " follow; add a banner such as '%%MatrixMarket matrix coordinate real symmetric', or write "
                        "the value with a decimal point");
  }

  void refuseOtherTables() const {
    const std::vector<Entry>& entries = m_matrix.entries;
    const auto refuse = [&](const std::string& other) {
      throw FileError(m_matrix.name, "the numbers are ambiguous: they may be lines of row, column and value, or " +
                                         other + "; write a Matrix Market file");
    };
    const auto cell = [&](std::size_t row, std::size_t column) {
      const Entry& entry = entries[row];
      return std::array<double, 4>{1.0 * entry.row, 1.0 * entry.column, entry.value.real(), entry.value.imag()}[column];
    };
    bool isDense = entries.size() == (m_matrix.isComplex ? 4 : 3);
    bool isNumbered = m_matrix.isComplex && entries[0].row <= 1;
    bool isDiagonal = true;
    for (std::size_t row = 0; row < entries.size(); ++row) {
      for (std::size_t column = 0; isDense && column < row; ++column) isDense = cell(row, column) == cell(column, row);
      isNumbered &= cell(row, 0) == cell(0, 0) + static_cast<double>(row);
      isDiagonal &= entries[row].row == entries[row].column;
    }
    if (entries.size() == 1 && std::max(entries[0].row, entries[0].column) > 1) refuse("a header that is cut short");
    if (isDense) refuse("the rows of a dense matrix");
    if (isNumbered && !isDiagonal) refuse("have the number of the line in front");
  }

  StoredMatrix finish() {
    for (Entry& entry : m_matrix.entries) {
      entry.row -= m_isZeroBased ? 0 : 1;
      entry.column -= m_isZeroBased ? 0 : 1;
      const std::int64_t reached = std::max(entry.row, entry.column) + 1;
      if (m_matrix.sizeLine > 0 && reached > m_matrix.rows) {
        throw FileError(m_matrix.name, entry.line, "the indices run from 0 to the size, which is one too many");
      }
      m_matrix.rows = std::max(m_matrix.rows, reached);
    }
    m_matrix.columns = m_matrix.rows;
    m_matrix.notes.push_back(std::string(m_hasHeadings
                                             ? "the headings give the row, the column and the "
                                             : "there is no header, so the lines are taken as row, column and ") +
                             (m_matrix.isComplex ? "complex value" : "value") + " of a " + m_matrix.shape() +
                             " matrix, counting from " + (m_isZeroBased ? "0" : "1"));
    return std::move(m_matrix);
  }

  LineReader& m_lines;
  NumberTable& m_table;
  StoredMatrix m_matrix;
  /// Set if the headings give other places than the usual ones.
  std::optional<TripletColumns> m_named;
  bool m_hasHeadings = false;
  bool m_isZeroBased = false;
};

}  // namespace

StoredMatrix readPlainTriplets(LineReader& lines, NumberTable& table) { return TripletReader(lines, table).read(); }

}  // namespace dagchol::cli

// SPDX-License-Identifier: MPL-2.0
#include "io/harwell_boeing.h"

#include <algorithm>
#include <string>
#include <vector>

#include "io/fortran_fields.h"
#include "io/text.h"

namespace dagchol::cli {
namespace {

bool isOneOf(char letter, std::string_view choices) { return choices.find(letter) != std::string_view::npos; }

class HarwellBoeingReader {
 public:
  explicit HarwellBoeingReader(LineReader& lines) : m_lines(lines) {}

  /// Moves to the line with the type and the size, which follows the line counts. The title before those is skipped
  /// already if it is blank or looks like a comment.
  bool findTypeLine() {
    for (int attempt = 0; attempt < 2; ++attempt) {
      const bool followsCounts = readLineCounts();
      if (!m_lines.next()) return false;
      splitWords(m_lines.line(), m_words);
      m_type = lowerCase(m_words[0]);
      if (followsCounts && m_type.size() == 3 && isOneOf(m_type[0], "rcipq") && isOneOf(m_type[1], "suhzr") &&
          isOneOf(m_type[2], "ae")) {
        return true;
      }
    }
    return false;
  }

  StoredMatrix read() {
    readTypeLine();
    if (!m_lines.next()) m_lines.fail("the file is truncated: it ends before the Fortran formats");
    const std::vector<FortranFormat> formats = readFortranFormats(m_lines);
    if (formats.size() < 3) m_lines.fail("expected the Fortran formats of the pointers, the indices and the values");
    if (m_hasRightHandSides) {
      if (!m_lines.next()) m_lines.fail("the file is truncated: it ends within the header");
      m_matrix.notes.emplace_back("the right-hand sides within the Harwell-Boeing file are not used");
    }

    readRows(formats[1], readPointers(formats[0]));
    readValues(formats[2]);
    if (!m_hasRightHandSides && m_lines.next()) {
      m_lines.fail("more data than the header declares: " + quote(m_lines.line()));
    }
    return std::move(m_matrix);
  }

 private:
  bool readLineCounts() {
    splitWords(m_lines.line(), m_words);
    const auto isInteger = [](std::string_view word) { return parseInteger(word).has_value(); };
    if (m_words.size() < 4 || m_words.size() > 5 || !std::all_of(m_words.begin(), m_words.end(), isInteger))
      return false;
    m_hasRightHandSides = m_words.size() == 5 && parseInteger(m_words[4]) > 0;
    return true;
  }

  void readTypeLine() {
    if (isOneOf(m_type[0], "pq")) refusePattern(m_lines);
    if (m_type[2] == 'e') m_lines.fail("the file holds unassembled elements; only an assembled matrix can be read");
    if (m_words.size() < 4) m_lines.fail("expected the numbers of rows, columns and entries after the type");
    m_matrix.isComplex = m_type[0] == 'c';
    if (m_type[1] == 's') m_matrix.symmetry = Symmetry::Symmetric;
    if (m_type[1] == 'h') m_matrix.symmetry = Symmetry::Hermitian;
    if (m_type[1] == 'z') m_matrix.symmetry = Symmetry::Skew;
    m_matrix.readShape(m_lines, m_words[1], m_words[2]);
    m_entryCount = m_lines.integer(m_words[3], "the number of entries");
    checkEntryCount(m_lines, m_entryCount);
  }

  std::vector<std::int64_t> readPointers(const FortranFormat& format) {
    FortranFields fields(m_lines, format, m_matrix.columns + 1, "column pointers");
    std::vector<std::int64_t> pointers;
    for (std::int64_t column = 0; column <= m_matrix.columns; ++column) {
      const std::int64_t pointer = m_lines.integer(fields.next(), "a column pointer");
      if (column == 0 && pointer != 1) {
        m_lines.fail(std::string("the first column pointer must be 1") +
                     (pointer == 0 ? ": the file looks zero-based" : ""));
      }
      if (column > 0 && pointer < pointers.back()) m_lines.fail("the column pointers decrease");
      pointers.push_back(pointer);
    }
    if (pointers.back() - 1 != m_entryCount) {
      m_lines.fail("the column pointers count " + std::to_string(pointers.back() - 1) + " entries, but line " +
                   std::to_string(m_matrix.sizeLine) + " declares " + std::to_string(m_entryCount));
    }
    return pointers;
  }

  void readRows(const FortranFormat& format, const std::vector<std::int64_t>& pointers) {
    FortranFields fields(m_lines, format, m_entryCount, "row indices");
    for (std::int32_t column = 0; column < m_matrix.columns; ++column) {
      for (std::int64_t entry = pointers[column]; entry < pointers[column + 1]; ++entry) {
        const std::int32_t row = readIndex(m_lines, fields.next(), m_matrix.rows, "the row index");
        m_matrix.entries.push_back({row, column, m_lines.number(), 0.0});
      }
    }
  }

  void readValues(const FortranFormat& format) {
    FortranFields fields(m_lines, format, m_entryCount * (m_matrix.isComplex ? 2 : 1), "values");
    for (Entry& entry : m_matrix.entries) {
      entry.value.real(fields.nextReal());
      if (m_matrix.isComplex) entry.value.imag(fields.nextReal());
    }
  }

  LineReader& m_lines;
  StoredMatrix m_matrix;
  std::vector<std::string_view> m_words;
  std::string m_type;
  std::int64_t m_entryCount = 0;
  bool m_hasRightHandSides = false;
};

}  // namespace

std::optional<StoredMatrix> readHarwellBoeing(LineReader& lines) {
  HarwellBoeingReader reader(lines);
  if (!reader.findTypeLine()) return std::nullopt;
  return reader.read();
}

}  // namespace dagchol::cli

// SPDX-License-Identifier: MPL-2.0
#include "programs/io/harwell_boeing/harwell_boeing.h"

#include <algorithm>
#include <string>
#include <vector>

#include "programs/io/common/text.h"
#include "programs/io/harwell_boeing/fortran_columns.h"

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

  StoredMatrix read(const Request& request) {
    readTypeLine();
    if (!m_lines.next()) m_lines.fail("the file is truncated: it ends before the Fortran formats");
    m_formats = readFortranFormats(m_lines);
    if (m_formats.size() < 3) m_lines.fail("expected the Fortran formats of the pointers, the indices and the values");
    if (m_matrix.hasRightHandSides) {
      if (!m_lines.next()) m_lines.fail("the file is truncated: it ends within the header");
      if (!request.wantsMatrix()) return readRightHandSides();
    }
    readCompressedColumns(m_lines, m_formats[0], m_formats[1], m_formats[2], m_entryCount, m_matrix);
    if (!m_matrix.hasRightHandSides && m_lines.next()) {
      m_lines.fail("more data than the header declares: " + quote(m_lines.line()));
    }
    return std::move(m_matrix);
  }

 private:
  /// The current line has their type, their number and, if they are sparse, the number of their entries. The type is F
  /// for full or M for sparse like the matrix, then G if guesses follow them, and X if exact solutions do.
  StoredMatrix readRightHandSides() {
    const std::string line = lowerCase(m_lines.line());
    splitWords(line, m_words);
    const auto numbers =
        std::find_if(m_words.begin(), m_words.end(), [](std::string_view word) { return isDigit(word[0]); });
    const bool isFull = m_words[0][0] == 'f';
    if (!isOneOf(m_words[0][0], "fm") || m_words.end() - numbers < (isFull ? 1 : 2)) {
      m_lines.fail("expected the type of the right-hand sides, F or M, and their number: " + quote(m_lines.line()));
    }
    StoredMatrix sides;
    sides.isComplex = m_matrix.isComplex;
    sides.readShape(m_lines, std::to_string(m_matrix.rows), numbers[0]);
    const std::int64_t count =
        isFull ? sides.rows * sides.columns : m_lines.integer(numbers[1], "the number of entries");
    checkEntryCount(m_lines.name(), m_lines.number(), count);
    if (m_formats.size() < 4) m_lines.fail("the line before this one lacks the Fortran format of the right-hand sides");

    readCompressedColumns(m_lines, m_formats[0], m_formats[1], m_formats[2], m_entryCount, m_matrix);
    if (isFull) {
      readFullColumns(m_lines, m_formats[3], sides);
    } else {
      readCompressedColumns(m_lines, m_formats[0], m_formats[1], m_formats[3], count, sides);
    }
    sides.notes.emplace_back("the right-hand sides within the Harwell-Boeing file are used");
    return sides;
  }

  bool readLineCounts() {
    splitWords(m_lines.line(), m_words);
    const auto isInteger = [](std::string_view word) { return parseInteger(word).has_value(); };
    if (m_words.size() < 4 || m_words.size() > 5 || !std::all_of(m_words.begin(), m_words.end(), isInteger))
      return false;
    m_matrix.hasRightHandSides = m_words.size() == 5 && parseInteger(m_words[4]) > 0;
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
    checkEntryCount(m_lines.name(), m_lines.number(), m_entryCount);
  }

  LineReader& m_lines;
  StoredMatrix m_matrix;
  std::vector<std::string_view> m_words;
  std::string m_type;
  std::int64_t m_entryCount = 0;
  std::vector<FortranFormat> m_formats;
};

}  // namespace

std::optional<StoredMatrix> readHarwellBoeing(LineReader& lines, const Request& request) {
  HarwellBoeingReader reader(lines);
  if (!lines.attempt([&] { return reader.findTypeLine(); })) return std::nullopt;
  return reader.read(request);
}

}  // namespace dagchol::cli

// SPDX-License-Identifier: MPL-2.0
#include "programs/io/matrix_market/matrix_market.h"

#include <algorithm>
#include <string>
#include <vector>

#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

/// The line from its first character that is neither a percent sign nor a blank.
std::string_view bannerText(std::string_view line) {
  return line.substr(std::min(line.find_first_not_of("% \t"), line.size()));
}

class MatrixMarketReader {
 public:
  explicit MatrixMarketReader(LineReader& lines) : m_lines(lines) {}

  StoredMatrix read() {
    readBanner();
    if (!m_lines.next()) m_lines.fail("the file is truncated: it ends before the line with the matrix's size");
    if (m_isVector) {
      readVectorSizeLine();
    } else {
      readSizeLine();
    }
    checkEntryCount(m_lines.name(), m_lines.number(), m_declared);
    if (m_matrix.isArray) {
      readArray();
    } else if (m_isVector) {
      readVectorCoordinates();
    } else {
      readCoordinates();
    }
    if (m_lines.next()) m_lines.fail("more entries than the " + declaredCount() + ": " + quote(m_lines.line()));
    return std::move(m_matrix);
  }

 private:
  void readBanner() {
    const std::string banner = lowerCase(bannerText(m_lines.line()));
    std::vector<std::string_view> words;
    splitWords(banner, words);
    m_isVector = words.size() > 1 && words[1] == "vector";
    if (m_isVector && words.size() == 4) words.emplace_back("general");
    if (words.size() != 5 || (words[1] != "matrix" && !m_isVector)) {
      m_lines.fail("expected the banner '%%MatrixMarket matrix FORMAT FIELD SYMMETRY', but found " +
                   quote(m_lines.line()));
    }

    m_matrix.isArray = words[2] == "array";
    if (!m_matrix.isArray && words[2] != "coordinate") {
      m_lines.fail("unknown format " + quote(words[2]) + ": expected coordinate or array");
    }

    if (words[3] == "pattern") refusePattern(m_lines);
    m_matrix.isComplex = words[3] == "complex";
    const auto fields = {"real", "double", "integer", "unsigned-integer", "complex"};
    if (std::find(fields.begin(), fields.end(), words[3]) == fields.end()) {
      m_lines.fail("unknown field " + quote(words[3]) + ": expected real, integer or complex");
    }
    m_matrix.symmetry = symmetryNamed(words[4]);
  }

  Symmetry symmetryNamed(std::string_view word) const {
    if (word == "general") return Symmetry::General;
    if (word == "symmetric") return Symmetry::Symmetric;
    if (word == "hermitian") return Symmetry::Hermitian;
    if (word == "skew-symmetric") return Symmetry::Skew;
    m_lines.fail("unknown symmetry " + quote(word) + ": expected general, symmetric or hermitian");
  }

  void readSizeLine() {
    splitLine(m_matrix.isArray ? 2 : 3, m_matrix.isArray ? "rows, columns" : "rows, columns, entries");
    m_matrix.readShape(m_lines, m_words[0], m_words[1]);
    const std::int64_t rows = m_matrix.rows;
    if (!m_matrix.isArray) {
      m_declared = m_lines.integer(m_words[2], "the number of entries");
    } else if (m_matrix.symmetry == Symmetry::General) {
      m_declared = rows * m_matrix.columns;
    } else {
      m_declared = rows * (rows + 1 - 2 * firstArrayRow(0)) / 2;
    }
  }

  /// The size, and in coordinates the number of entries. Lis leaves that out, and then lists every entry.
  void readVectorSizeLine() {
    splitWords(m_lines.line(), m_words);
    if (m_words.size() != 1) splitLine(2, m_matrix.isArray ? "rows, columns" : "size, entries");
    const bool hasSecond = m_words.size() > 1;
    m_matrix.readShape(m_lines, m_words[0], hasSecond && m_matrix.isArray ? m_words[1] : "1");
    m_declared = hasSecond && !m_matrix.isArray ? m_lines.integer(m_words[1], "the number of entries")
                                                : m_matrix.rows * m_matrix.columns;
  }

  void readVectorCoordinates() {
    while (m_found < m_declared) {
      nextEntry(1, m_matrix.isComplex ? "index, real part, imaginary part" : "index, value");
      m_matrix.entries.push_back(
          {readIndex(m_lines, m_words[0], m_matrix.rows, "the index"), 0, m_lines.number(), valueAt(1)});
    }
  }

  void readCoordinates() {
    while (m_found < m_declared) {
      nextEntry(2, m_matrix.isComplex ? "row, column, real part, imaginary part" : "row, column, value");
      const std::int32_t row = readIndex(m_lines, m_words[0], m_matrix.rows, "the row index");
      const std::int32_t column = readIndex(m_lines, m_words[1], m_matrix.columns, "the column index");
      m_matrix.entries.push_back({row, column, m_lines.number(), valueAt(2)});
    }
  }

  void readArray() {
    for (std::int32_t column = 0; m_found < m_declared; ++column) {
      for (std::int32_t row = firstArrayRow(column); row < m_matrix.rows; ++row) {
        nextEntry(0, m_matrix.isComplex ? "real part, imaginary part" : "the next value, column by column");
        const std::complex<double> value = valueAt(0);
        if (value != 0.0) m_matrix.entries.push_back({row, column, m_lines.number(), value});
      }
    }
  }

  std::int32_t firstArrayRow(std::int32_t column) const {
    if (m_matrix.symmetry == Symmetry::General) return 0;
    return m_matrix.symmetry == Symmetry::Skew ? column + 1 : column;
  }

  void nextEntry(std::size_t indices, const char* meaning) {
    if (!m_lines.next()) {
      m_lines.fail("the file ends after " + std::to_string(m_found) + " entries of the " + declaredCount() +
                   ": it is truncated, or the count is wrong");
    }
    splitLine(indices + (m_matrix.isComplex ? 2 : 1), meaning);
    ++m_found;
  }

  /// Fills `m_words` with exactly `count` words, which a comment may follow.
  void splitLine(std::size_t count, const char* meaning) {
    splitWords(m_lines.line(), m_words);
    if (m_words.size() == count) return;
    if (m_words.size() > count && (m_words[count][0] == '%' || m_words[count][0] == '#')) return;
    for (const std::string_view word : m_words) m_lines.real(word);
    const bool isCut = m_words.size() < count && !m_lines.isTerminated();
    m_lines.fail(std::string(isCut ? "the file is truncated: " : "") + "expected " + std::to_string(count) +
                 (count == 1 ? " number (" : " numbers (") + meaning + "), but found " +
                 std::to_string(m_words.size()) + ": " + quote(trim(m_lines.line())));
  }

  std::complex<double> valueAt(std::size_t word) const {
    return {m_lines.real(m_words[word]), m_matrix.isComplex ? m_lines.real(m_words[word + 1]) : 0.0};
  }

  std::string declaredCount() const {
    return std::to_string(m_declared) + " that line " + std::to_string(m_matrix.sizeLine) + " declares";
  }

  LineReader& m_lines;
  StoredMatrix m_matrix;
  std::vector<std::string_view> m_words;
  bool m_isVector = false;
  std::int64_t m_declared = 0;
  std::int64_t m_found = 0;
};

}  // namespace

bool isMatrixMarketBanner(std::string_view line) {
  constexpr std::string_view kKeyword = "matrixmarket";
  return lowerCase(bannerText(line).substr(0, kKeyword.size())) == kKeyword;
}

StoredMatrix readMatrixMarket(LineReader& lines) { return MatrixMarketReader(lines).read(); }

}  // namespace dagchol::cli

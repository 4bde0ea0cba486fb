// SPDX-License-Identifier: MPL-2.0
#include "programs/io/octave/octave_text.h"

#include <algorithm>
#include <cmath>
#include <exception>
#include <map>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"
#include "programs/io/common/variables.h"

namespace dagchol::cli {
namespace {

/// Before the first matrix there may be some scalars and strings.
constexpr int kMostLinesBeforeASize = 200;

/// "rows" and "5", or nothing.
std::optional<std::pair<std::string, std::string>> keywordOf(std::string_view line) {
  line = trim(line);
  const std::size_t colon = line.find(':');
  if (colon == std::string_view::npos || (line[0] != '#' && line[0] != '%')) return {};
  const std::string key(trim(line.substr(1, colon - 1)));
  for (const char* known : {"name", "type", "nnz", "rows", "columns", "ndims"}) {
    if (key == known) return std::pair(key, std::string(trim(line.substr(colon + 1))));
  }
  return {};
}

/// Reads the variables in turn. Between them, the current line is a keyword unless the file has ended.
class OctaveReader {
 public:
  OctaveReader(LineReader& lines, const Request& request) : m_lines(lines), m_request(request) {}

  StoredMatrix read() {
    while (m_hasLine) readVariable();
    const VariableChoice choice = chooseVariable(m_variables, m_lines.name(), m_request);
    Content& content = m_contents.at(choice.name);
    if (content.fault) std::rethrow_exception(content.fault);
    content.matrix.addNote(choice.note);
    return std::move(content.matrix);
  }

 private:
  struct Content {
    StoredMatrix matrix;
    /// It matters only if this variable is chosen.
    std::exception_ptr fault;
  };

  void advance() { m_hasLine = m_lines.next(isOctaveKeyword); }
  bool hasData() const { return m_hasLine && !isOctaveKeyword(m_lines.line()); }
  bool typeHas(const char* word) { return m_keys["type"].find(word) != std::string::npos; }

  void readVariable() {
    StoredMatrix matrix;
    matrix.name = m_lines.name();
    m_keys.clear();
    for (; m_hasLine && !hasData(); advance()) {
      const auto [key, value] = *keywordOf(m_lines.line());
      if (m_keys.count(key) > 0) break;
      m_keys[key] = value;
      if (key == "columns" && m_keys.count("rows") > 0) matrix.readShape(m_lines, m_keys["rows"], value);
    }
    const bool isSparse = m_keys.count("nnz") > 0 || typeHas("sparse");
    const bool isMatrix = (m_keys["type"].empty() || typeHas("matrix")) && !typeHas("permutation");
    if (isMatrix && m_keys["ndims"] == "2" && hasData()) {
      splitWords(m_lines.line(), m_words);
      if (m_words.size() == 2) matrix.readShape(m_lines, m_words[0], m_words[1]);
      advance();
    }
    if (isMatrix && matrix.sizeLine > 0) {
      Content& content = addVariable(std::move(matrix), isSparse);
      try {
        isSparse ? readSparse(content.matrix) : readDense(content.matrix);
      } catch (const FileError&) {
        content.fault = std::current_exception();
      }
      if (!m_hasLine && !m_lines.isTerminated())
        content.matrix.addNote("the last line has no end, which Octave always writes: its number may be cut short");
    } else if (typeHas("range") && hasData()) {
      readRange(std::move(matrix));
    }
    while (hasData()) advance();
  }

  /// As in Octave, it replaces an earlier one of its name.
  Content& addVariable(StoredMatrix matrix, bool isSparse) {
    const std::string& name = m_keys["name"];
    if (m_contents.count(name) > 0) {
      m_variables.erase(
          std::find_if(m_variables.begin(), m_variables.end(), [&](const Variable& old) { return old.name == name; }));
      matrix.addNote("the file holds " + quote(name) + " more than once, and the last is taken");
    }
    m_variables.push_back(
        {name, static_cast<std::uint64_t>(matrix.rows), static_cast<std::uint64_t>(matrix.columns), isSparse});
    return m_contents[name] = {std::move(matrix), {}};
  }

  /// Base, limit and increment. Most ranges are indices, so it counts only as the right-hand side "b" or the one that
  /// is named. It has values only if its length fits.
  void readRange(StoredMatrix matrix) {
    splitWords(m_lines.line(), m_words);
    const bool isMeant = m_keys["name"] == (m_request.variable.empty() ? "b" : m_request.variable);
    if (m_words.size() != 3 || m_request.wantsMatrix() || !isMeant) return;
    const auto number = [&](std::size_t k) { return parseReal(m_words[k]).value_or(NAN); };
    const double count = std::floor((number(1) - number(0)) / number(2) * (1 + 1e-15)) + 1;
    if (!(count >= 1 && count <= kMaxDimension)) return;
    matrix.isArray = true;
    matrix.rows = 1;
    matrix.columns = static_cast<std::int64_t>(count);
    const bool fits = matrix.columns == m_request.rightHandSideRows;
    for (std::int32_t k = 0; fits && k < matrix.columns; ++k) {
      const double value = number(0) + k * number(2);
      if (value != 0) matrix.add({0, k, m_lines.number(), value});
    }
    addVariable(std::move(matrix), false);
  }

  /// A complex one is "(1,2)".
  std::complex<double> valueOf(std::string_view word, StoredMatrix& matrix) const {
    const std::size_t comma = word.find(',');
    if (word.front() != '(' || word.back() != ')' || comma == std::string_view::npos) return m_lines.real(word);
    matrix.isComplex = true;
    return {m_lines.real(word.substr(1, comma - 1)), m_lines.real(word.substr(comma + 1, word.size() - comma - 2))};
  }

  void requireCount(const StoredMatrix& matrix, std::int64_t found, std::int64_t stated) const {
    if (found == stated) return;
    throw FileError(matrix.name, matrix.sizeLine,
                    std::string(found < stated ? "the file is truncated, or its header is wrong: " : "") +
                        "it states " + std::to_string(stated) + " entries, but has " + std::to_string(found));
  }

  void readSparse(StoredMatrix& matrix) {
    const std::optional<std::int64_t> stated = parseInteger(m_keys["nnz"]);
    if (!stated && !m_keys["nnz"].empty()) throw FileError(matrix.name, matrix.sizeLine, "nnz is not a whole number");
    for (; hasData(); advance()) {
      splitWords(m_lines.line(), m_words);
      if (m_words.size() != 3) {
        m_lines.fail(std::string(m_lines.isTerminated() ? "" : "the file is truncated: ") +
                     "expected a row, a column and a value, but found " + quote(trim(m_lines.line())));
      }
      matrix.add({readIndex(m_lines, m_words[0], matrix.rows, "the row index"),
                  readIndex(m_lines, m_words[1], matrix.columns, "the column index"), m_lines.number(),
                  valueOf(m_words[2], matrix)});
    }
    if (stated) requireCount(matrix, static_cast<std::int64_t>(matrix.entries.size()), *stated);
  }

  /// The values come by rows, by columns after "ndims", or along the diagonal.
  void readDense(StoredMatrix& matrix) {
    matrix.isArray = true;
    const bool isDiagonal = typeHas("diagonal");
    const bool byColumns = !m_keys["ndims"].empty();
    const std::int64_t stated = isDiagonal ? std::min(matrix.rows, matrix.columns) : matrix.rows * matrix.columns;
    std::int64_t found = 0;
    for (; hasData(); advance()) {
      splitWords(m_lines.line(), m_words);
      for (const std::string_view word : m_words) {
        const std::complex<double> value = valueOf(word, matrix);
        const std::int64_t k = found++;
        if (k >= stated || value == 0.0) continue;
        const std::int64_t row = isDiagonal ? k : byColumns ? k % matrix.rows : k / matrix.columns;
        const std::int64_t column = isDiagonal ? k : byColumns ? k / matrix.rows : k % matrix.columns;
        matrix.add({static_cast<std::int32_t>(row), static_cast<std::int32_t>(column), m_lines.number(), value});
      }
    }
    requireCount(matrix, found, stated);
  }

  LineReader& m_lines;
  const Request& m_request;
  bool m_hasLine = true;
  std::map<std::string, std::string> m_keys;
  std::vector<std::string_view> m_words;
  std::vector<Variable> m_variables;
  std::map<std::string, Content> m_contents;
};

/// Whether the comments from the current line on are Octave's own: they state a size, and before it a count of entries
/// or the type of a matrix.
bool describesMatrix(LineReader& lines) {
  bool hasType = false;
  bool isNamed = false;
  for (int count = 0; count < kMostLinesBeforeASize; ++count) {
    if (const auto keyword = keywordOf(lines.line())) {
      const auto& [key, value] = *keyword;
      isNamed |= key == "name";
      hasType |= key == "nnz" || (key == "type" && value.find("matrix") != std::string::npos);
      if (hasType && (key == "columns" || key == "ndims")) return true;
    } else if (!isNamed) {
      return false;
    }
    if (!lines.next(isOctaveKeyword)) return false;
  }
  return false;
}

}  // namespace

bool isOctaveKeyword(std::string_view line) { return keywordOf(line).has_value(); }

std::optional<StoredMatrix> readOctaveText(LineReader& lines, const Request& request) {
  bool isOctave = false;
  lines.attempt([&] { return isOctave = describesMatrix(lines), false; });
  if (!isOctave) return {};
  return OctaveReader(lines, request).read();
}

}  // namespace dagchol::cli

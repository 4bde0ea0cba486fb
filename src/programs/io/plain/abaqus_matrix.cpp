// SPDX-License-Identifier: MPL-2.0
#include "programs/io/plain/abaqus_matrix.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <tuple>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

constexpr std::size_t kWords = 5;
/// Abaqus has fewer freedoms at a node than this. It tells its files from other tables of five columns.
constexpr std::int64_t kMostFreedoms = 99;

/// Whether the node is internal, its label without the sign, and the freedom.
using Unknown = std::tuple<bool, std::int64_t, std::int64_t>;

bool isUnknown(std::int64_t node, std::int64_t freedom) {
  return node != 0 && node >= -kMaxDimension && node <= kMaxDimension && freedom >= 1 && freedom <= kMostFreedoms;
}

/// The unknowns get numbers as they occur, and their final ones at the end.
class Numbering {
 public:
  std::int32_t numberOf(const LineReader& lines, std::string_view nodeWord, std::string_view freedomWord) {
    const std::int64_t node = lines.integer(nodeWord, "a node");
    const std::int64_t freedom = lines.integer(freedomWord, "a degree of freedom");
    if (!isUnknown(node, freedom))
      lines.fail("there is no freedom " + std::to_string(freedom) + " of a node " + std::to_string(node));
    return m_numbers.try_emplace({node < 0, std::abs(node), freedom}, static_cast<std::int32_t>(m_numbers.size()))
        .first->second;
  }

  void renumber(StoredMatrix& matrix) const {
    std::vector<std::int32_t> sorted(m_numbers.size());
    std::int32_t next = 0;
    for (const auto& unknown : m_numbers) sorted[unknown.second] = next++;
    for (Entry& entry : matrix.entries) entry.row = sorted[entry.row], entry.column = sorted[entry.column];
    matrix.rows = matrix.columns = next;
  }

  bool hasInternalNodes() const { return std::get<0>(m_numbers.rbegin()->first); }

 private:
  std::map<Unknown, std::int32_t> m_numbers;
};

}  // namespace

bool isAbaqusEntry(const NumberTable& table) {
  const std::vector<std::string_view>& words = table.words();
  const auto at = [&](std::size_t k) { return parseInteger(words[k]).value_or(0); };
  return words.size() == kWords && isUnknown(at(0), at(1)) && isUnknown(at(2), at(3));
}

StoredMatrix readAbaqusMatrix(LineReader& lines, NumberTable& table) {
  StoredMatrix matrix;
  matrix.name = lines.name();
  Numbering numbering;
  bool hasDiagonal = false;
  bool hasOnlyWholeValues = true;
  // Abaqus writes every value with an exponent of two digits.
  bool hasOnlyExponents = true;
  do {
    if (trim(lines.line()).front() == '*') continue;
    table.requireWords(kWords, "node, freedom, node, freedom, value");
    const std::vector<std::string_view>& words = table.words();
    const std::size_t exponent = words[4].find_first_of("eE");
    const bool hasExponent = exponent != std::string_view::npos && exponent + 4 <= words[4].size();
    if (!hasExponent && hasOnlyExponents && hasDiagonal && !lines.isTerminated())
      lines.fail("the file is truncated: " + quote(words[4]) + " lacks the exponent that the other values have");
    hasOnlyExponents &= hasExponent;
    const Entry entry{numbering.numberOf(lines, words[0], words[1]), numbering.numberOf(lines, words[2], words[3]),
                      lines.number(), lines.real(words[4])};
    hasDiagonal |= entry.row == entry.column;
    hasOnlyWholeValues &= isAllDigits(words[4]);
    matrix.add(entry);
  } while (table.next());
  if (!hasDiagonal || (matrix.entries.size() == kWords && hasOnlyWholeValues && !table.isSeparated())) {
    throw FileError(matrix.name,
                    "the numbers are ambiguous: they may be lines of node, freedom, node, freedom and value, as Abaqus "
                    "writes them, or another table of five columns; write a Matrix Market file");
  }
  numbering.renumber(matrix);
  matrix.notes.push_back("the lines are taken as Abaqus's node, freedom, node, freedom and value of a " +
                         matrix.shape() +
                         " matrix; the unknowns are the freedoms that occur, by node and then by freedom" +
                         (numbering.hasInternalNodes() ? ", with the internal nodes last" : ""));
  return matrix;
}

}  // namespace dagchol::cli

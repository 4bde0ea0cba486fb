// SPDX-License-Identifier: MPL-2.0
#include "programs/io/harwell_boeing/fortran_format.h"

#include <optional>
#include <string>
#include <utility>

#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

constexpr std::size_t kMostFormats = 4;
constexpr std::size_t kMostFieldsOnALine = 10000;
constexpr int kMostNestedGroups = 8;
/// Items with their repetitions, which also bounds groups that hold no field.
constexpr int kMostFormatSteps = 100000;

/// Walks through a format as Fortran does, and notes the fields. The text is in lower case and has no blanks.
class FormatWalker {
 public:
  explicit FormatWalker(std::string_view text) : m_rest(text), m_resumeAt(text) {}

  /// The fields of the next line. None if the format is malformed.
  std::vector<FortranField> nextLine() {
    m_rest = m_resumeAt;
    m_column = 0;
    if (!walkList(0) || !m_rest.empty()) m_fields.clear();
    return std::exchange(m_fields, {});
  }

 private:
  bool walkList(int depth) {
    while (!m_rest.empty() && m_rest[0] != ')') {
      if (++m_steps > kMostFormatSteps || !walkItem(depth)) return false;
      take(",");
    }
    return true;
  }

  bool walkItem(int depth) {
    const std::string_view item = m_rest;
    const bool isNegative = take("-");
    const std::optional<int> count = takeNumber();
    if (take("p")) {
      m_scale = isNegative ? -count.value_or(0) : count.value_or(0);
      return true;
    }
    if (isNegative || count == 0) return false;
    if (take("x")) {
      m_column += count.value_or(1);
      return true;
    }
    if (!take("(")) return walkFields(count.value_or(1));
    if (depth == 0) m_resumeAt = item;
    return walkGroup(count.value_or(1), depth + 1);
  }

  bool walkGroup(int count, int depth) {
    const std::string_view group = m_rest;
    if (depth > kMostNestedGroups || group.empty() || group[0] == ')') return false;
    for (; count > 0; --count) {
      m_rest = group;
      if (!walkList(depth)) return false;
    }
    return take(")");
  }

  bool walkFields(int count) {
    if (!take("iedfg")) return false;
    take("sn");
    const int width = takeNumber().value_or(0);
    const int decimals = take(".") ? takeNumber().value_or(0) : 0;
    if (take("e")) takeNumber();
    const bool isWhole = m_rest.empty() || m_rest[0] == ',' || m_rest[0] == ')';
    if (!isWhole || width == 0 || m_fields.size() + count > kMostFieldsOnALine) return false;
    for (; count > 0; --count, m_column += width) m_fields.push_back({m_column, m_column + width, decimals, m_scale});
    return true;
  }

  /// Removes one of `choices` from the front, if it is there.
  bool take(std::string_view choices) {
    if (m_rest.empty() || choices.find(m_rest[0]) == std::string_view::npos) return false;
    m_rest.remove_prefix(1);
    return true;
  }

  /// It stops at four digits, which leaves a longer number malformed.
  std::optional<int> takeNumber() {
    std::optional<int> number;
    for (int digits = 0; digits < 4 && !m_rest.empty() && isDigit(m_rest[0]); ++digits, m_rest.remove_prefix(1)) {
      number = 10 * number.value_or(0) + (m_rest[0] - '0');
    }
    return number;
  }

  std::string_view m_rest;
  std::string_view m_resumeAt;
  std::vector<FortranField> m_fields;
  std::size_t m_column = 0;
  int m_scale = 0;
  int m_steps = 0;
};

FortranFormat parseFormat(const LineReader& lines, const std::string& text) {
  FormatWalker walker(text);
  FortranFormat format{walker.nextLine(), walker.nextLine()};
  if (format.firstLine.empty() || format.laterLines.empty()) {
    lines.fail("the Fortran format " + quote(text) + " is not a list of numbers, such as (4E20.12) or (10(1X,I7))");
  }
  return format;
}

}  // namespace

std::vector<FortranFormat> readFortranFormats(const LineReader& lines) {
  std::vector<FortranFormat> formats;
  std::string text;
  int depth = 0;
  for (const char character : lowerCase(lines.line())) {
    if (character == ')' && depth > 0 && --depth == 0) {
      formats.push_back(parseFormat(lines, std::exchange(text, "")));
      if (formats.size() == kMostFormats) break;
    }
    if (depth > 0 && character != ' ') text += character;
    if (character == '(') ++depth;
  }
  return formats;
}

}  // namespace dagchol::cli

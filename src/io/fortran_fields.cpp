// SPDX-License-Identifier: MPL-2.0
#include "io/fortran_fields.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "io/text.h"

namespace dagchol::cli {
namespace {

/// Removes one of `choices` from the front of `text`, if it is there.
bool take(std::string_view& text, std::string_view choices) {
  if (text.empty() || choices.find(text[0]) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

/// Removes a number from the front of `text`. It stops at four digits, which leaves a longer one malformed.
int takeNumber(std::string_view& text, int otherwise) {
  int number = 0;
  int digits = 0;
  for (; digits < 4 && !text.empty() && isDigit(text[0]); ++digits, text.remove_prefix(1)) {
    number = 10 * number + (text[0] - '0');
  }
  return digits > 0 ? number : otherwise;
}

/// `text` is in lower case and has neither blanks nor parentheses.
std::optional<FortranFormat> parseFormat(std::string_view text) {
  FortranFormat format;
  if (text.find('p') != std::string_view::npos) {
    format.scale = takeNumber(text, 0);
    if (!take(text, "p")) return std::nullopt;
    take(text, ",");
  }
  format.perLine = takeNumber(text, 1);
  if (!take(text, "iedfg")) return std::nullopt;
  take(text, "sn");
  format.width = takeNumber(text, 0);
  if (take(text, ".")) format.decimals = takeNumber(text, 0);
  if (take(text, "e")) takeNumber(text, 0);
  if (!text.empty() || format.perLine == 0 || format.width == 0) return std::nullopt;
  return format;
}

}  // namespace

std::vector<FortranFormat> readFortranFormats(const LineReader& lines) {
  std::vector<FortranFormat> formats;
  std::string text;
  int depth = 0;
  for (const char character : lowerCase(lines.line())) {
    if (character == '(') {
      ++depth;
    } else if (character == ')' && depth > 0) {
      if (--depth > 0) continue;
      const std::optional<FortranFormat> format = parseFormat(text);
      if (!format) lines.fail("the Fortran format " + quote(text) + " is not one repeated field, such as (4E20.12)");
      formats.push_back(*format);
      text.clear();
    } else if (depth > 0 && character != ' ') {
      text += character;
    }
  }
  return formats;
}

FortranFields::FortranFields(LineReader& lines, const FortranFormat& format, std::int64_t count, const char* meaning)
    : m_lines(lines), m_format(format), m_remaining(count), m_meaning(meaning) {}

std::string_view FortranFields::next() {
  if (m_used == m_fields.size()) readLine();
  --m_remaining;
  return m_fields[m_used++];
}

double FortranFields::nextReal() {
  const std::string_view field = next();
  const std::size_t exponent = field.find_first_of("EeDdQq+-", 1);
  const bool hasExponent = exponent != std::string_view::npos;
  // Old compilers write a blank for the plus of an exponent.
  const bool hasBlankSign = hasExponent && exponent + 1 < field.size() && field[exponent + 1] == ' ';
  const double value =
      hasBlankSign ? m_lines.real(std::string(field).replace(exponent + 1, 1, "+")) : m_lines.real(field);

  if (m_format.decimals > 0 && value != 0 && field.find('.') == std::string_view::npos) {
    m_lines.fail(quote(field) + " is ambiguous without a decimal point: Fortran takes its last " +
                 std::to_string(m_format.decimals) + " digits as decimals, and other programs do not");
  }
  // A scale factor changes the value only where no exponent makes up for it.
  return hasExponent || m_format.scale == 0 ? value : value / std::pow(10.0, m_format.scale);
}

void FortranFields::readLine() {
  if (!m_lines.next()) {
    m_lines.fail("the file is truncated: " + std::to_string(m_remaining) + " of the " + m_meaning + " are missing");
  }
  const std::size_t count = std::min<std::int64_t>(m_remaining, m_format.perLine);
  const bool isFull = m_lines.line().size() >= count * m_format.width;
  if (m_keepsWidths && !isFull && !m_lines.isTerminated()) {
    m_lines.fail("the file is truncated in the middle of the " + m_meaning);
  }
  m_keepsWidths = isFull && (m_keepsWidths || m_fields.empty());

  splitWords(m_lines.line(), m_fields);
  if (m_fields.size() != count) cutAtColumns(count);
  m_used = 0;
}

void FortranFields::cutAtColumns(std::size_t count) {
  // A punched card has a sequence number beyond this column.
  constexpr std::size_t kCardColumns = 72;
  const std::string_view line = m_lines.line();
  const std::size_t width = m_format.width;
  const std::size_t end = count * width;
  if (line.size() < end || (end < kCardColumns && !trim(line.substr(end, kCardColumns - end)).empty())) {
    m_lines.fail("expected " + std::to_string(count) + " " + m_meaning + " of " + std::to_string(width) +
                 " characters each, as the header declares, but found " + quote(line));
  }
  m_fields.clear();
  for (std::size_t begin = 0; begin < end; begin += width) m_fields.push_back(trim(line.substr(begin, width)));
}

}  // namespace dagchol::cli

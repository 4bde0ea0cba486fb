// SPDX-License-Identifier: MPL-2.0
#include "programs/io/harwell_boeing/fortran_fields.h"

#include <algorithm>
#include <cmath>

#include "programs/io/common/text.h"

namespace dagchol::cli {

FortranFields::FortranFields(LineReader& lines, const FortranFormat& format, std::int64_t count, const char* meaning,
                             std::int64_t perColumn)
    : m_lines(lines), m_format(format), m_remaining(count), m_meaning(meaning), m_perColumn(perColumn) {}

std::string_view FortranFields::next() {
  if (m_used == m_fields.size()) readLine();
  --m_remaining;
  return m_fields[m_used++];
}

double FortranFields::nextReal() {
  const std::string_view field = next();
  const FortranField& format = (*m_layout)[m_used - 1];
  const std::size_t exponent = field.find_first_of("EeDdQq+-", 1);
  const bool hasExponent = exponent != std::string_view::npos;
  // Old compilers write a blank for the plus of an exponent.
  const bool hasBlankSign = hasExponent && exponent + 1 < field.size() && field[exponent + 1] == ' ';
  const double value =
      hasBlankSign ? m_lines.real(std::string(field).replace(exponent + 1, 1, "+")) : m_lines.real(field);

  if (format.decimals > 0 && value != 0 && field.find('.') == std::string_view::npos) {
    m_lines.fail(quote(field) + " is ambiguous without a decimal point: Fortran takes its last " +
                 std::to_string(format.decimals) + " digits as decimals, and other programs do not");
  }
  // A scale factor changes the value only where no exponent makes up for it.
  if (hasExponent || format.scale == 0) return value;
  const double scaled = format.scale > 0 ? value / std::pow(10.0, format.scale) : value * std::pow(10.0, -format.scale);
  if (!std::isfinite(scaled)) m_lines.fail(quote(field) + " with its scale factor is outside the range of a double");
  return scaled;
}

void FortranFields::readLine() {
  if (!m_lines.next()) {
    m_lines.fail("the file is truncated: " + std::to_string(m_remaining) + " of the " + m_meaning + " are missing");
  }
  m_layout = m_layout == nullptr ? &m_format.firstLine : &m_format.laterLines;
  splitWords(m_lines.line(), m_fields);
  const std::size_t count = fieldsOnLine();
  const bool isFull = m_lines.line().size() >= (*m_layout)[count - 1].end;
  if (m_keepsWidths && !isFull && !m_lines.isTerminated()) {
    m_lines.fail("the file is truncated in the middle of the " + m_meaning);
  }
  m_keepsWidths = isFull && (m_keepsWidths || m_used == 0);

  if (m_fields.size() != count && !cutAtSigns(count)) cutAtColumns(count);
  m_used = 0;
}

std::size_t FortranFields::fieldsOnLine() const {
  const std::size_t count = std::min<std::int64_t>(m_remaining, m_layout->size());
  if (m_perColumn == 0 || m_fields.size() == count) return count;
  const std::size_t restOfColumn = (m_remaining - 1) % m_perColumn + 1;
  const std::size_t length = m_fields.back().data() + m_fields.back().size() - m_lines.line().data();
  return restOfColumn < count && length <= (*m_layout)[restOfColumn - 1].end ? restOfColumn : count;
}

// SciPy writes each field one character narrower than it declares, so a negative value with a three-digit exponent
// touches the one before it. A sign that follows a whole exponent can only begin a number.
bool FortranFields::cutAtSigns(std::size_t count) {
  std::vector<std::string_view> pieces;
  for (std::string_view word : m_fields) {
    while (!word.empty()) {
      const std::size_t letter = word.find_first_of("EeDd");
      const std::size_t end = letter == std::string_view::npos ? letter : word.find_first_of("+-", letter + 2);
      pieces.push_back(word.substr(0, end));
      if (!parseReal(pieces.back())) return false;
      word.remove_prefix(pieces.back().size());
    }
  }
  if (pieces.size() != count) return false;
  m_fields = std::move(pieces);
  return true;
}

void FortranFields::cutAtColumns(std::size_t count) {
  // A punched card has a sequence number beyond this column.
  constexpr std::size_t kCardColumns = 72;
  const std::string_view line = m_lines.line();
  const std::size_t end = (*m_layout)[count - 1].end;
  if (line.size() < end || (end < kCardColumns && !trim(line.substr(end, kCardColumns - end)).empty())) {
    m_lines.fail("expected " + std::to_string(count) + " " + m_meaning + " in " + std::to_string(end) +
                 " characters, as the header declares, but found " + quote(line));
  }
  m_fields.clear();
  // Skipped columns go with the next field: they are blank, or the number has outgrown its place.
  for (std::size_t index = 0, begin = 0; index < count; begin = (*m_layout)[index++].end) {
    m_fields.push_back(trim(line.substr(begin, (*m_layout)[index].end - begin)));
  }
}

}  // namespace dagchol::cli

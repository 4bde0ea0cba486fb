// SPDX-License-Identifier: MPL-2.0
#include "io/number_table.h"

#include <algorithm>
#include <string>

#include "io/text.h"

namespace dagchol::cli {
namespace {

bool isHeading(std::string_view word) {
  const std::string text = lowerCase(word.substr(word.rfind('"', 0) == 0 ? 1 : 0));
  return !text.empty() && text[0] >= 'a' && text[0] <= 'z' && text != "nan" && text != "inf" && text != "na";
}

}  // namespace

bool NumberTable::begin() {
  split();
  m_hadHeadings = std::all_of(m_words.begin(), m_words.end(), isHeading);
  m_mayHaveDecimalCommas |= m_hadHeadings && m_words.size() == 1;
  return (!m_hadHeadings || next()) && beginsWithNumber();
}

bool NumberTable::next() {
  if (!m_lines.next()) return false;
  split();
  return true;
}

void NumberTable::requireWords(std::size_t count, const char* meaning) const {
  if (m_words.size() == count) return;
  const bool isCut = m_words.size() < count && !m_lines.isTerminated();
  const bool hasComma = m_lines.line().find(',') != std::string_view::npos;
  m_lines.fail(std::string(isCut ? "the file is truncated: " : "") + "expected " + std::to_string(count) +
               (count == 1 ? " number (" : " numbers (") + meaning + "), but found " + std::to_string(m_words.size()) +
               ": " + quote(trim(m_lines.line())) + (hasComma ? "; a decimal comma must be written as a point" : ""));
}

void NumberTable::split() {
  const std::string_view whole = m_lines.line();
  const std::string_view line = trim(whole.substr(0, whole.find_first_of("%#")));
  const bool hasCommas = !splitAt(';', line) && splitAt(',', line);
  m_mayHaveDecimalCommas &= hasCommas && m_words.size() == 2 && line.find_first_of(". \t") == std::string_view::npos;
}

/// Splits at blanks instead, and returns false, unless `separator` alone separates the words.
bool NumberTable::splitAt(char separator, std::string_view line) {
  m_words.clear();
  bool separates = line.find(separator) != std::string_view::npos;
  for (std::size_t begin = 0; separates && begin < line.size();) {
    const std::size_t end = std::min(line.find(separator, begin), line.size());
    m_words.push_back(trim(line.substr(begin, end - begin)));
    separates = m_words.back().find_first_of(" \t") == std::string_view::npos;
    begin = end + 1;
  }
  if (!separates) splitWords(line, m_words);
  return separates;
}

bool NumberTable::beginsWithNumber() const {
  if (m_words.empty()) return false;
  const std::size_t digit = m_words[0].find_first_not_of("+-.");
  return digit != std::string_view::npos && isDigit(m_words[0][digit]);
}

}  // namespace dagchol::cli

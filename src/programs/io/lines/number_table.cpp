// SPDX-License-Identifier: MPL-2.0
#include "programs/io/lines/number_table.h"

#include <algorithm>
#include <iterator>
#include <string>

#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

std::string_view withoutQuotes(std::string_view word) {
  return word.size() > 1 && word.front() == '"' && word.back() == '"' ? word.substr(1, word.size() - 2) : word;
}

bool isHeading(std::string_view word) {
  const std::string text = lowerCase(word);
  return !text.empty() && text[0] >= 'a' && text[0] <= 'z' && text != "nan" && text != "inf" && text != "na";
}

}  // namespace

bool NumberTable::begin() {
  split();
  if (std::all_of(m_words.begin(), m_words.end(), isHeading)) {
    std::transform(m_words.begin(), m_words.end(), std::back_inserter(m_headings), lowerCase);
    m_mayHaveDecimalCommas = m_words.size() == 1;
    if (!next()) return false;
  }
  return beginsWithNumber();
}

bool NumberTable::next() {
  // A spreadsheet writes an empty row as its separators.
  const auto isEmptyRow = [this] { return m_lines.line().find_first_not_of(",;\" \t") == std::string_view::npos; };
  std::int64_t skipped = 0;
  do {
    if (!m_lines.next()) return false;
    if (skipped > kMaxSkippedBytes) m_lines.fail("empty rows run on beyond the limit for blank lines");
    skipped += m_lines.line().size();
  } while (isEmptyRow());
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
  std::transform(m_words.begin(), m_words.end(), m_words.begin(), withoutQuotes);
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

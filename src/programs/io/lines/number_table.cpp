// SPDX-License-Identifier: MPL-2.0
#include "programs/io/lines/number_table.h"

#include <algorithm>
#include <iterator>
#include <string>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

std::string_view withoutQuotes(std::string_view word) {
  return word.size() > 1 && word.front() == '"' && word.back() == '"' ? word.substr(1, word.size() - 2) : word;
}

/// A title, a blank row, a keyword and the headings are fewer.
constexpr std::size_t kMostLinesAbove = 10;

/// Also a number that is badly written or not finite, so that its line gets an error and does not pass for a title.
bool isLikeNumber(std::string_view word) {
  const std::string text = lowerCase(word.substr(std::min(word.find_first_not_of("+-."), word.size())));
  return text == "nan" || text == "inf" || text == "na" ||
         (!text.empty() && isDigit(text[0]) && text.back() < 'a' &&
          text.find_first_not_of("0123456789+-.,ed") == std::string::npos);
}

/// As a spreadsheet does: a separator within quotes is none.
void splitFields(char separator, std::string_view line, std::vector<std::string_view>& fields) {
  fields.clear();
  bool isQuoted = false;
  for (std::size_t begin = 0, end = 0; end <= line.size(); ++end) {
    if (end < line.size() && line[end] == '"') isQuoted = !isQuoted;
    if (end < line.size() && (isQuoted || line[end] != separator)) continue;
    fields.push_back(withoutQuotes(trim(line.substr(begin, end - begin))));
    begin = end + 1;
  }
}

/// The first of the usual separators that the line has, or 0.
char separatorIn(std::string_view line) {
  for (const char separator : {';', '\t', ','}) {
    if (trim(line).find(separator) != std::string_view::npos) return separator;
  }
  return 0;
}

/// In lower case.
std::vector<std::string> cellsOf(std::string_view line) {
  std::vector<std::string_view> cells;
  const char separator = separatorIn(line);
  separator != 0 ? splitFields(separator, line, cells) : splitWords(line, cells);
  std::vector<std::string> result;
  std::transform(cells.begin(), cells.end(), std::back_inserter(result), lowerCase);
  return result;
}

/// Excel's "sep=;".
char statedSeparator(std::string_view line) {
  const std::string text = lowerCase(line);
  const std::size_t start = text.find_first_not_of("\" ");
  return start != std::string::npos && text.compare(start, 4, "sep=") == 0 && text.size() > start + 4 ? line[start + 4]
                                                                                                      : '\0';
}

}  // namespace

bool NumberTable::begin() {
  std::int64_t lastAbove = 0;
  split();
  for (std::size_t passed = 0; !hasNumbers(); ++passed) {
    if (const char stated = statedSeparator(m_lines.line())) {
      m_separator = stated == ' ' ? '\0' : stated;
    } else {
      m_above.emplace_back(m_lines.line());
      lastAbove = m_lines.number();
    }
    if (passed == kMostLinesAbove || !next()) return false;
  }
  if (!m_above.empty()) refuseDamagedRow(lastAbove), takeHeadings();
  m_cellsAbove = cellsOf(m_above.empty() ? m_lines.commentAbove() : m_above.back());
  m_mayHaveDecimalCommas = m_headings.size() <= 1;
  split();
  return true;
}

bool NumberTable::hasNumbers() const {
  std::vector<std::string_view> fields;
  const char separator = m_separator != 0 ? m_separator : separatorIn(m_lines.line());
  if (separator != 0) splitFields(separator, m_lines.line(), fields);
  const auto numbers = [](const auto& words) { return std::count_if(words.begin(), words.end(), isLikeNumber); };
  // Beside three numbers there may be any amount of text.
  return 2 * numbers(m_words) > static_cast<std::ptrdiff_t>(m_words.size()) || numbers(fields) >= 3;
}

// A row of numbers that passed for a title would be lost with no more than a note.
void NumberTable::refuseDamagedRow(std::int64_t number) const {
  std::string line = m_above.back();
  std::replace_if(
      line.begin(), line.end(), [this](char c) { return c == ',' || c == ';' || c == '"' || c == m_separator; }, ' ');
  std::vector<std::string_view> words;
  splitWords(line, words);
  const auto numbers = std::count_if(words.begin(), words.end(), isLikeNumber);
  // In headings such as "case 1, case 2", each number follows a word.
  const bool hasTwoInARow = std::adjacent_find(words.begin(), words.end(), [](auto a, auto b) {
                              return isLikeNumber(a) && isLikeNumber(b);
                            }) != words.end();
  if (!hasTwoInARow && (numbers == 0 || !isLikeNumber(words[0]))) return;
  throw FileError(
      m_lines.name(), number,
      quote(m_above.back()) +
          " is ambiguous: it may be a title, or a row with text among its numbers; mend it, or put headings below it");
}

void NumberTable::takeHeadings() {
  const std::string& line = m_above.back();
  const char separator = m_separator != 0 ? m_separator : separatorIn(line);
  std::vector<std::string_view> headings;
  std::vector<std::string_view> fields;
  if (separator != 0) splitFields(separator, line, headings), splitFields(separator, m_lines.line(), fields);
  if (separator != 0 && headings.size() == fields.size()) {
    m_separator = separator;
  } else if (separator == 0 || headings.size() != m_words.size()) {
    splitWords(line, headings);
    // R gives no heading to the names of the rows.
    if (headings.size() + 1 == m_words.size() && trim(m_lines.line()).front() == '"')
      headings.insert(headings.begin(), "");
    if (headings.size() != m_words.size()) return;
  }
  std::transform(headings.begin(), headings.end(), std::back_inserter(m_headings), lowerCase);
}

bool NumberTable::hasKeywords() const {
  return std::any_of(m_above.begin(), m_above.end(), [](const std::string& line) { return trim(line).front() == '*'; });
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

/// Returns false for a line that does not fit the headings, as one with a comment or with tabs for alignment may not.
bool NumberTable::splitAsSpreadsheet(std::string_view line) {
  const auto beforeComment = [](std::string_view text) { return trim(text.substr(0, text.find_first_of("%#"))); };
  splitFields(m_separator, m_headings.empty() ? beforeComment(line) : line, m_words);
  const bool fits =
      m_headings.empty() ? m_words.size() > 1 && m_separator != '\t' : m_words.size() == m_headings.size();
  if (!fits) return false;
  if (isLikeNumber(beforeComment(m_words.back()))) m_words.back() = beforeComment(m_words.back());
  // A title that is wider than the table leaves empty cells.
  const auto isSpare = [&](std::size_t k) {
    return m_words[k].empty() && (m_headings.empty() || m_headings[k].empty());
  };
  while (m_words.size() > 1 && isSpare(m_words.size() - 1)) m_words.pop_back();
  m_mayHaveDecimalCommas = false;
  return true;
}

void NumberTable::split() {
  const std::string_view whole = m_lines.line();
  if (m_separator != 0 && splitAsSpreadsheet(whole)) return;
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

}  // namespace dagchol::cli

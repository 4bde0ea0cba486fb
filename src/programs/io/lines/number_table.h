// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "programs/io/lines/line_reader.h"

namespace dagchol::cli {

/// Lines of numbers, separated by blanks, commas or semicolons, with perhaps a title and headings above them.
class NumberTable {
 public:
  explicit NumberTable(LineReader& lines) : m_lines(lines) {}

  /// Moves from the current line to the first that has numbers. False if none of the next few has.
  bool begin();
  bool next();

  /// Those of the current line.
  const std::vector<std::string_view>& words() const { return m_words; }
  /// Throws unless the current line has `count` of them.
  void requireWords(std::size_t count, const char* meaning) const;

  /// The lines that begin() has passed.
  const std::vector<std::string>& linesAbove() const { return m_above; }
  /// Whether one of them is a keyword of Abaqus's.
  bool hasKeywords() const;
  /// Whether the current line has more than blanks between its words.
  bool isSeparated() const { return m_lines.line().find_first_of(",;") != std::string_view::npos; }
  /// Those of the last of them, in lower case, if it has one for each column.
  const std::vector<std::string>& headings() const { return m_headings; }
  /// The cells of the last of them, however many, or else those of the comment above the first numbers.
  const std::vector<std::string>& cellsAbove() const { return m_cellsAbove; }
  /// Whether each line so far is like "1,5", which may be one number or two.
  bool mayHaveDecimalCommas() const { return m_mayHaveDecimalCommas; }

 private:
  void split();
  bool splitAsSpreadsheet(std::string_view line);
  bool splitAt(char separator, std::string_view line);
  bool hasNumbers() const;
  /// Of the last line above, which has this number.
  void refuseDamagedRow(std::int64_t number) const;
  void takeHeadings();

  LineReader& m_lines;
  std::vector<std::string_view> m_words;
  std::vector<std::string> m_above;
  std::vector<std::string> m_headings;
  std::vector<std::string> m_cellsAbove;
  /// What the file has stated or its headings have, or 0. Between such separators a word may be empty, or hold blanks.
  char m_separator = 0;
  bool m_mayHaveDecimalCommas = true;
};

}  // namespace dagchol::cli

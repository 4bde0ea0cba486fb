// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "programs/io/lines/line_reader.h"

namespace dagchol::cli {

/// Lines of numbers, separated by blanks, commas or semicolons, with perhaps one line of headings above them.
class NumberTable {
 public:
  explicit NumberTable(LineReader& lines) : m_lines(lines) {}

  /// Takes the current line as the first, or the next if this one has headings. False if neither has numbers.
  bool begin();
  bool next();

  /// Those of the current line.
  const std::vector<std::string_view>& words() const { return m_words; }
  /// Throws unless the current line has `count` of them.
  void requireWords(std::size_t count, const char* meaning) const;

  /// In lower case.
  const std::vector<std::string>& headings() const { return m_headings; }
  /// Whether each line so far is like "1,5", which may be one number or two.
  bool mayHaveDecimalCommas() const { return m_mayHaveDecimalCommas; }

 private:
  void split();
  bool splitAt(char separator, std::string_view line);
  bool beginsWithNumber() const;

  LineReader& m_lines;
  std::vector<std::string_view> m_words;
  std::vector<std::string> m_headings;
  bool m_mayHaveDecimalCommas = true;
};

}  // namespace dagchol::cli

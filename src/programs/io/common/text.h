// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Words and numbers, independent of the locale.
namespace dagchol::cli {

inline bool isDigit(char character) { return character >= '0' && character <= '9'; }
inline bool isAllDigits(std::string_view word) { return word.find_first_not_of("0123456789") == word.npos; }

std::string_view trim(std::string_view text);
std::string lowerCase(std::string_view text);

/// Replaces the contents of `words`, whose storage is reused from line to line.
void splitWords(std::string_view text, std::vector<std::string_view>& words);

/// Escapes every byte that is not printable ASCII, so that a file cannot send commands to the terminal.
std::string printable(std::string_view text);

/// The beginning of `text`, printable and in quotes.
std::string quote(std::string_view text);

/// A finite number as C or Fortran writes it. One too small for a double is zero.
std::optional<double> parseReal(std::string_view word);

/// A whole number, also when written as a real one, as programs do that keep indices and values in one array.
std::optional<std::int64_t> parseInteger(std::string_view word);

/// Why `parseReal` refuses `word`.
std::string explainBadNumber(std::string_view word);

/// The fewest digits that read back as `value`.
std::string formatReal(double value);

}  // namespace dagchol::cli

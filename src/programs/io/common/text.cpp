// SPDX-License-Identifier: MPL-2.0
#include "programs/io/common/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace dagchol::cli {
namespace {

bool isBlank(char character) {
  constexpr char kDosEndOfFile = '\x1a';
  return character == ' ' || character == '\t' || character == '\f' || character == kDosEndOfFile;
}

/// Converts all of `word`, which unlike the input of `std::from_chars` may begin with a plus.
template <class Number>
std::errc convert(std::string_view word, Number& number) {
  if (word.size() > 1 && word[0] == '+' && word[1] != '-') word.remove_prefix(1);
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
  return end == word.data() + word.size() ? error : std::errc::invalid_argument;
}

/// Fortran marks an exponent with D or Q, and leaves the letter out when the exponent has three digits.
std::string withCExponent(std::string_view word) {
  std::string text = lowerCase(word);
  const std::size_t letter = text.find_first_of("edq");
  const std::size_t sign = text.find_last_of("+-");
  if (letter != std::string::npos) {
    text[letter] = 'e';
  } else if (sign != std::string::npos && text.find('.') < sign && sign + 4 == text.size()) {
    text.insert(sign, "e");
  }
  return text;
}

/// Whether a well-formed number outside the range of a double is too small, not too large.
bool underflows(std::string_view text) {
  const std::size_t letter = text.find('e');
  double mantissa = 0;
  return letter != std::string_view::npos && text[letter + 1] == '-' &&
         convert(text.substr(0, letter), mantissa) == std::errc();
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && isBlank(text.front())) text.remove_prefix(1);
  while (!text.empty() && isBlank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lowerCase(std::string_view text) {
  std::string result(text);
  for (char& character : result) {
    if (character >= 'A' && character <= 'Z') character += 'a' - 'A';
  }
  return result;
}

void splitWords(std::string_view text, std::vector<std::string_view>& words) {
  words.clear();
  for (std::size_t position = 0; position < text.size(); ++position) {
    const std::size_t begin = position;
    while (position < text.size() && !isBlank(text[position])) ++position;
    if (position > begin) words.emplace_back(text.data() + begin, position - begin);
  }
}

std::string printable(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string result;
  for (const unsigned char byte : text) {
    if (byte >= ' ' && byte <= '~') {
      result += static_cast<char>(byte);
    } else {
      result += {'\\', 'x', kDigits[byte / 16], kDigits[byte % 16]};
    }
  }
  return result;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kShownBytes = 80;
  return "'" + printable(text.substr(0, kShownBytes)) + (text.size() > kShownBytes ? "...'" : "'");
}

std::optional<double> parseReal(std::string_view word) {
  double value = 0;
  if (convert(word, value) != std::errc()) {
    const std::string text = withCExponent(word);
    const std::errc error = convert(text, value);
    if (error == std::errc::result_out_of_range && underflows(text)) return 0.0;
    if (error != std::errc()) return std::nullopt;
  }
  if (!std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<std::int64_t> parseInteger(std::string_view word) {
  std::int64_t value = 0;
  if (convert(word, value) == std::errc()) return value;
  constexpr double kExactIntegers = 0x1p53;
  const std::optional<double> real = parseReal(word);
  if (!real || std::abs(*real) > kExactIntegers || *real != std::floor(*real)) return std::nullopt;
  return static_cast<std::int64_t>(*real);
}

std::string explainBadNumber(std::string_view word) {
  if (word.find(',') != std::string_view::npos) {
    return quote(word) + " has a comma: write a decimal point for a decimal comma, and only blanks between numbers";
  }
  if (std::any_of(word.begin(), word.end(), [](unsigned char byte) { return byte > '~'; })) {
    return quote(word) + " has a character outside ASCII, such as a typographic minus or a no-break space";
  }
  double value = 0;
  const std::errc error = convert(withCExponent(word), value);
  if (error == std::errc::result_out_of_range) return quote(word) + " is outside the range of a double";
  return quote(word) + (error == std::errc() ? " is not a finite number" : " is not a number");
}

std::string formatReal(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

}  // namespace dagchol::cli

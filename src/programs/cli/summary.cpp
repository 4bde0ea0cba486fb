// SPDX-License-Identifier: MPL-2.0
#include "programs/cli/summary.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdio>

namespace dagchol::cli {
namespace {

/// The length of the well-formed UTF-8 sequence of two bytes or more at `at`, or 0.
std::size_t sequenceLength(const std::string& text, std::size_t at) {
  const auto byte = [&](std::size_t k) { return at + k < text.size() ? static_cast<unsigned char>(text[at + k]) : 0; };
  if (byte(0) < 0xC2 || byte(0) > 0xF4) return 0;
  const std::size_t length = 2 + (byte(0) >= 0xE0 ? 1 : 0) + (byte(0) >= 0xF0 ? 1 : 0);
  for (std::size_t k = 1; k < length; ++k) {
    if ((byte(k) & 0xC0) != 0x80) return 0;
  }
  const int start = byte(0) << 8 | byte(1);
  const bool overlong = (start >= 0xE000 && start < 0xE0A0) || (start >= 0xF000 && start < 0xF090);
  const bool surrogate = start >= 0xEDA0 && start < 0xEE00;
  return overlong || surrogate || start >= 0xF490 ? 0 : length;
}

}  // namespace

std::string jsonString(const std::string& text) {
  std::string result = "\"";
  for (std::size_t k = 0; k < text.size(); ++k) {
    const auto byte = static_cast<unsigned char>(text[k]);
    if (const std::size_t length = sequenceLength(text, k)) {
      result.append(text, k, length);
      k += length - 1;
    } else if (byte < 0x20 || byte >= 0x80) {
      char escape[8];
      std::snprintf(escape, sizeof escape, "\\u%04x", byte < 0x20 ? byte : 0xFFFD);
      result += escape;
    } else {
      if (byte == '"' || byte == '\\') result += '\\';
      result += text[k];
    }
  }
  return result + '"';
}

std::string escapeHtml(const std::string& text) {
  std::string result;
  for (const char letter : text) {
    const bool special = letter == '&' || letter == '<' || letter == '>' || letter == '"' || letter == '\'';
    result += special ? "&#" + std::to_string(letter) + ";" : std::string(1, letter);
  }
  return result;
}

std::string formatNumber(double value, int digits) {
  char text[40];
  return {text, std::to_chars(text, text + sizeof text, value, std::chars_format::general, digits).ptr};
}

std::string Summary::Field::label() const {
  std::string words = key;
  std::replace(words.begin(), words.end(), '_', ' ');
  return words;
}

void Summary::addText(const std::string& key, const std::string& value) {
  m_fields.push_back({key, value, jsonString(value)});
}

void Summary::addCount(const std::string& key, std::int64_t value) {
  m_fields.push_back({key, std::to_string(value), std::to_string(value)});
}

void Summary::addNumber(const std::string& key, double value, int digits) {
  constexpr int kAllDigits = 17;
  m_fields.push_back(
      {key, formatNumber(value, digits), std::isfinite(value) ? formatNumber(value, kAllDigits) : "null"});
}

void Summary::addInertia(std::int64_t positive, std::int64_t negative, std::int64_t zero) {
  using std::to_string;
  m_fields.push_back(
      {"inertia", to_string(positive) + " positive, " + to_string(negative) + " negative, " + to_string(zero) + " zero",
       "{\"positive\": " + to_string(positive) + ", \"negative\": " + to_string(negative) +
           ", \"zero\": " + to_string(zero) + "}"});
}

std::string Summary::text() const {
  std::size_t width = 0;
  for (const Field& field : m_fields) width = std::max(width, field.key.size() + 2);
  std::string result;
  for (const Field& field : m_fields)
    result += field.label().append(width - field.key.size(), ' ') + field.shown + "\n";
  return result;
}

std::string Summary::json() const {
  std::string result;
  for (const Field& field : m_fields)
    result += (result.empty() ? "{\n  \"" : ",\n  \"") + field.key + "\": " + field.json;
  return result + "\n}\n";
}

std::string Summary::htmlTable() const {
  std::string result = "<table>\n";
  for (const Field& field : m_fields)
    result += "<tr><th>" + field.label() + "</th><td>" + escapeHtml(field.shown) + "</td></tr>\n";
  return result + "</table>\n";
}

}  // namespace dagchol::cli

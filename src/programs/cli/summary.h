// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace dagchol::cli {

/// The results of a run, as a list of named values that prints as text, JSON or HTML.
class Summary {
 public:
  /// `key` is the name in JSON; the other forms show it with spaces for its underscores.
  void addText(const std::string& key, const std::string& value);
  void addCount(const std::string& key, std::int64_t value);
  /// JSON gets every digit, and the other forms `digits`.
  void addNumber(const std::string& key, double value, int digits = 3);
  void addInertia(std::int64_t positive, std::int64_t negative, std::int64_t zero);

  std::string text() const;
  std::string json() const;
  std::string htmlTable() const;

 private:
  struct Field {
    std::string key;
    std::string shown;
    std::string json;
    std::string label() const;
  };
  std::vector<Field> m_fields;
};

/// With its quotes. Bytes that are not UTF-8 become U+FFFD.
std::string jsonString(const std::string& text);
std::string escapeHtml(const std::string& text);
/// In the C locale, with `digits` significant digits.
std::string formatNumber(double value, int digits);

}  // namespace dagchol::cli

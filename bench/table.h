// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>
#include <vector>

namespace dagchol::bench {

/// A figure and how to show it.
struct Cell {
  enum class Kind { Number, Ratio, Percent };
  double value;
  Kind kind = Kind::Number;
};

inline Cell ratio(double numerator, double denominator) { return {numerator / denominator, Cell::Kind::Ratio}; }
inline Cell percent(double part, double whole) { return {part / whole, Cell::Kind::Percent}; }

/// A Markdown table, which ends with the geometric mean of each column of ratios.
class Table {
 public:
  Table(std::string title, std::vector<std::string> headings)
      : m_title(std::move(title)), m_headings(std::move(headings)) {}

  void add(std::string name, std::vector<Cell> cells) { m_rows.push_back({std::move(name), std::move(cells)}); }
  /// Prints nothing if there are no rows.
  void print() const;
  /// An SVG bar chart of the ratios, one group of bars for each row.
  std::string chart() const;

 private:
  struct Row {
    std::string name;
    std::vector<Cell> cells;
  };
  std::string m_title;
  std::vector<std::string> m_headings;
  std::vector<Row> m_rows;
};

}  // namespace dagchol::bench

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>
#include <vector>

namespace dagchol::bench {

/// A figure and how to show it.
struct Cell {
  enum class Kind { Number, Percent, SpeedUp, Cost };
  double value;
  Kind kind = Kind::Number;

  bool isRatio() const { return kind == Kind::SpeedUp || kind == Kind::Cost; }
  bool isMeasured() const;
  std::string text() const;
};

/// A ratio that should be large.
inline Cell speedUp(double theirs, double ours) { return {theirs / ours, Cell::Kind::SpeedUp}; }
/// A ratio that should be small.
inline Cell costRatio(double ours, double yardstick) { return {ours / yardstick, Cell::Kind::Cost}; }
inline Cell percent(double part, double whole) { return {part / whole, Cell::Kind::Percent}; }

struct Table {
  struct Row {
    std::string name;
    std::vector<Cell> cells;
  };

  /// What the markers in a page call it.
  std::string key;
  std::string title;
  std::vector<std::string> headings;
  std::vector<Row> rows = {};

  void add(std::string name, std::vector<Cell> cells) { rows.push_back({std::move(name), std::move(cells)}); }
  /// Whether no row has any figure.
  bool empty() const;
  /// Without the title. It ends with the geometric mean and the worst case of each column of ratios.
  std::string markdown() const;
  /// An SVG bar chart of the speed-ups, one group of bars for each row.
  std::string chart() const;
};

}  // namespace dagchol::bench

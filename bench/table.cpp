// SPDX-License-Identifier: MPL-2.0
#include "table.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace dagchol::bench {
namespace {

struct Summary {
  std::string mean;
  std::string worst;
};

/// Empty unless the column has several ratios.
Summary summarize(const std::vector<Table::Row>& rows, std::size_t column) {
  double logarithms = 0;
  int count = 0;
  const Table::Row* worst = nullptr;
  for (const Table::Row& row : rows) {
    const Cell cell = row.cells[column];
    if (!cell.isRatio() || !cell.isMeasured()) continue;
    logarithms += std::log(cell.value);
    ++count;
    if (!worst || (cell.value < worst->cells[column].value) == (cell.kind == Cell::Kind::SpeedUp)) worst = &row;
  }
  if (count < 2) return {};
  const Cell mean{std::exp(logarithms / count), worst->cells[column].kind};
  return {" **" + mean.text() + "**", " " + worst->cells[column].text() + " (" + worst->name + ")"};
}

}  // namespace

bool Cell::isMeasured() const { return std::isfinite(value) && (kind == Kind::Number || value > 0); }

std::string Cell::text() const {
  if (!isMeasured()) return "-";
  char shown[32];
  if (kind == Kind::Percent) {
    std::snprintf(shown, sizeof shown, "%.0f%%", 100 * value);
  } else if (isRatio()) {
    std::snprintf(shown, sizeof shown, value < 0.1 ? "%.2g" : "%.2f", value);
  } else {
    std::snprintf(shown, sizeof shown, value >= 100 && value < 1e6 ? "%.0f" : "%.3g", value);
  }
  return shown;
}

bool Table::empty() const {
  return std::none_of(rows.begin(), rows.end(), [](const Row& row) {
    return std::any_of(row.cells.begin(), row.cells.end(), [](Cell cell) { return cell.isMeasured(); });
  });
}

std::string Table::markdown() const {
  std::string text = "| problem |";
  std::string rule = "\n|---|";
  std::string means = "\n| **geometric mean** |";
  std::string worsts = "\n| worst |";
  bool summarized = false;
  for (std::size_t column = 0; column < headings.size(); ++column) {
    const Summary summary = summarize(rows, column);
    text += " " + headings[column] + " |";
    rule += "--:|";
    means += summary.mean + " |";
    worsts += summary.worst + " |";
    summarized |= !summary.mean.empty();
  }
  text += rule;
  for (const Row& row : rows) {
    text += "\n| " + row.name + " |";
    for (const Cell cell : row.cells) text += " " + cell.text() + " |";
  }
  return (summarized ? text + means + worsts : text) + "\n";
}

}  // namespace dagchol::bench

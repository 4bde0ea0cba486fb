// SPDX-License-Identifier: MPL-2.0
#include "table.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <sstream>

namespace dagchol::bench {
namespace {

bool isMeasured(Cell cell) { return std::isfinite(cell.value) && (cell.kind == Cell::Kind::Number || cell.value > 0); }

std::string show(Cell cell) {
  if (!isMeasured(cell)) return "-";
  char text[32];
  if (cell.kind == Cell::Kind::Percent) {
    std::snprintf(text, sizeof text, "%.0f%%", 100 * cell.value);
  } else if (cell.kind == Cell::Kind::Ratio) {
    std::snprintf(text, sizeof text, "%.2f", cell.value);
  } else {
    std::snprintf(text, sizeof text, cell.value >= 100 && cell.value < 1e6 ? "%.0f" : "%.3g", cell.value);
  }
  return text;
}

}  // namespace

void Table::print() const {
  if (m_rows.empty()) return;
  std::cout << "\n### " << m_title << "\n\n| problem |";
  for (const std::string& heading : m_headings) std::cout << ' ' << heading << " |";
  std::cout << "\n|---|";
  for (std::size_t k = 0; k < m_headings.size(); ++k) std::cout << "--:|";
  std::vector<double> logarithms(m_headings.size(), 0);
  std::vector<int> counts(m_headings.size(), 0);
  for (const Row& row : m_rows) {
    std::cout << "\n| " << row.name << " |";
    for (std::size_t k = 0; k < row.cells.size(); ++k) {
      std::cout << ' ' << show(row.cells[k]) << " |";
      if (row.cells[k].kind != Cell::Kind::Ratio || !isMeasured(row.cells[k])) continue;
      logarithms[k] += std::log(row.cells[k].value);
      ++counts[k];
    }
  }
  if (*std::max_element(counts.begin(), counts.end()) > 1) {
    std::cout << "\n| **geometric mean** |";
    for (std::size_t k = 0; k < counts.size(); ++k) {
      std::cout << (counts[k] > 0 ? " **" + show(ratio(std::exp(logarithms[k] / counts[k]), 1)) + "** |" : " |");
    }
  }
  std::cout << std::endl;
}

std::string Table::chart() const {
  constexpr const char* kColours[] = {"#0072b2", "#56b4e9", "#009e73", "#e69f00", "#cc79a7", "#999999"};
  constexpr int kLeft = 110;
  constexpr int kWidth = 560;
  constexpr int kBar = 13;
  std::vector<std::size_t> columns;
  double longest = 1;
  for (std::size_t k = 0; k < m_headings.size() && !m_rows.empty(); ++k) {
    if (m_rows.front().cells[k].kind != Cell::Kind::Ratio || columns.size() == std::size(kColours)) continue;
    columns.push_back(k);
    for (const Row& row : m_rows) longest = std::max(longest, isMeasured(row.cells[k]) ? row.cells[k].value : 0);
  }
  std::ostringstream body;
  const auto text = [&](double x, int y, const std::string& words) {
    body << "<text x='" << std::lround(x) << "' y='" << y << "'>" << words << "</text>\n";
  };
  const auto bar = [&](int x, int y, double width, std::size_t series) {
    body << "<rect x='" << x << "' y='" << y << "' width='" << std::lround(width) << "' height='" << kBar - 2
         << "' fill='" << kColours[series] << "'/>\n";
  };
  text(10, 18, m_title);
  for (std::size_t series = 0; series < columns.size(); ++series) {
    const int x = 10 + 140 * static_cast<int>(series);
    bar(x, 30, kBar, series);
    text(x + kBar + 4, 40, m_headings[columns[series]]);
  }
  int y = 60;
  for (const Row& row : m_rows) {
    text(10, y + kBar * static_cast<int>(columns.size()) / 2, row.name);
    for (std::size_t series = 0; series < columns.size(); ++series, y += kBar) {
      const Cell cell = row.cells[columns[series]];
      if (!isMeasured(cell)) continue;
      bar(kLeft, y, kWidth * cell.value / longest, series);
      text(kLeft + kWidth * cell.value / longest + 4, y + kBar - 3, show(cell));
    }
    y += kBar;
  }
  const long even = std::lround(kLeft + kWidth / longest);
  body << "<path d='M" << even << " 54V" << y - kBar / 2 << "' stroke='black' stroke-dasharray='3'/>\n";
  text(static_cast<double>(even) - 30, y + 6, "the peer = 1");
  return "<svg xmlns='http://www.w3.org/2000/svg' width='720' height='" + std::to_string(y + 14) +
         "' font-family='sans-serif' font-size='11'>\n<rect width='100%' height='100%' fill='white'/>\n" + body.str() +
         "</svg>\n";
}

}  // namespace dagchol::bench

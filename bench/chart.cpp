// SPDX-License-Identifier: MPL-2.0
#include <algorithm>
#include <cmath>
#include <sstream>

#include "table.h"

namespace dagchol::bench {

std::string Table::chart() const {
  constexpr const char* kColours[] = {"#0072b2", "#56b4e9", "#009e73", "#e69f00", "#cc79a7", "#999999"};
  constexpr int kLeft = 110;
  constexpr int kWidth = 560;
  constexpr int kBar = 13;
  std::vector<std::size_t> columns;
  double longest = 1;
  for (std::size_t k = 0; k < headings.size() && !rows.empty(); ++k) {
    if (rows.front().cells[k].kind != Cell::Kind::SpeedUp || columns.size() == std::size(kColours)) continue;
    columns.push_back(k);
    for (const Row& row : rows) longest = std::max(longest, row.cells[k].isMeasured() ? row.cells[k].value : 0);
  }
  std::ostringstream body;
  const auto text = [&](double x, int y, const std::string& words) {
    body << "<text x='" << std::lround(x) << "' y='" << y << "'>" << words << "</text>\n";
  };
  const auto bar = [&](int x, int y, double width, std::size_t series) {
    body << "<rect x='" << x << "' y='" << y << "' width='" << std::lround(width) << "' height='" << kBar - 2
         << "' fill='" << kColours[series] << "'/>\n";
  };
  text(10, 18, title);
  for (std::size_t series = 0; series < columns.size(); ++series) {
    const int x = 10 + 140 * static_cast<int>(series);
    bar(x, 30, kBar, series);
    text(x + kBar + 4, 40, headings[columns[series]]);
  }
  int y = 60;
  for (const Row& row : rows) {
    text(10, y + kBar * static_cast<int>(columns.size()) / 2, row.name);
    for (std::size_t series = 0; series < columns.size(); ++series, y += kBar) {
      const Cell cell = row.cells[columns[series]];
      if (!cell.isMeasured()) continue;
      bar(kLeft, y, kWidth * cell.value / longest, series);
      text(kLeft + kWidth * cell.value / longest + 4, y + kBar - 3, cell.text());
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

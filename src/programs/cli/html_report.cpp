// SPDX-License-Identifier: MPL-2.0
#include "programs/cli/html_report.h"

#include <algorithm>
#include <cmath>

namespace dagchol::cli {
namespace {

constexpr std::int64_t kMostCells = 200;
constexpr int kShades = 5;

constexpr const char* kStyle = R"(<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 62em; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.4em; overflow-wrap: anywhere } h2 { font-size: 1.1em; margin-top: 1.8em }
th { text-align: left; font-weight: normal; color: #555; padding-right: 2em } td { overflow-wrap: anywhere }
svg { border: 1px solid #bbb; display: block; width: 100% }
.patterns { display: flex; gap: 2em } figure { flex: 1; margin: 0 }
.key { border-left: 1em solid; padding: 0 1em 0 .4em; white-space: nowrap }
</style>
)";

}  // namespace

PatternPicture::PatternPicture(std::int64_t size)
    : m_cellSize(std::max<std::int64_t>(1, (size + kMostCells - 1) / kMostCells)),
      m_cells(std::max<std::int64_t>(1, (size + m_cellSize - 1) / m_cellSize)),
      m_counts(m_cells * m_cells, 0) {}

std::string PatternPicture::figure(const std::string& caption) const {
  using std::to_string;
  // Logarithmic, so that a cell with a single entry still shows beside a dense one.
  const double full = std::log1p(static_cast<double>(m_cellSize * m_cellSize));
  std::vector<std::string> paths(kShades + 1);
  for (std::int64_t cell = 0; cell < m_cells * m_cells; ++cell) {
    if (m_counts[cell] == 0) continue;
    const double share = std::min(1.0, std::log1p(static_cast<double>(m_counts[cell])) / full);
    paths[static_cast<std::size_t>(std::ceil(kShades * share))] +=
        "M" + to_string(cell % m_cells) + " " + to_string(cell / m_cells) + "h1v1h-1z";
  }
  std::string text = "<figure><svg shape-rendering='crispEdges' viewBox='0 0 " + to_string(m_cells) + " " +
                     to_string(m_cells) + "'>\n";
  for (int shade = 1; shade <= kShades; ++shade) {
    text += "<path fill='#003a66' opacity='" + formatNumber(static_cast<double>(shade) / kShades, 2) + "' d='" +
            paths[shade] + "'/>\n";
  }
  return text + "</svg>\n<figcaption>" + caption + "</figcaption></figure>\n";
}

std::string htmlReport(const std::string& title, const Summary& summary, const std::string& figures,
                       const Timeline& parallel, const Timeline& alone) {
  const Efficiencies efficiencies = efficienciesOf(parallel, alone);
  const auto row = [](const std::string& name, double value, const std::string& meaning) {
    return "<tr><th>" + name + " efficiency</th><th>" + formatNumber(100 * value, 3) + "%</th><td>" + meaning +
           "</td></tr>\n";
  };
  return "<!DOCTYPE html>\n<html lang='en'>\n<meta charset='utf-8'>\n<meta name='viewport' "
         "content='width=device-width'>\n<title>" +
         escapeHtml(title) + "</title>\n" + kStyle + "<h1>" + escapeHtml(title) + "</h1>\n" + summary.htmlTable() +
         "<h2>Patterns</h2>\n<div class='patterns'>\n" + figures + "</div>\n" +
         "<h2>Threads in a repeated factorization</h2>\n" + parallel.html() +
         "<h2>Where the time goes</h2>\n<table>\n" +
         row("task", efficiencies.task, "the tasks' time on one thread, over their time on all") +
         row("runtime", efficiencies.runtime, "time in tasks, over time in tasks and in the scheduler") +
         row("pipeline", efficiencies.pipeline, "the share of the threads' time that is not idle") +
         row("parallel", efficiencies.task * efficiencies.runtime * efficiencies.pipeline, "their product") +
         "</table>\n</html>\n";
}

}  // namespace dagchol::cli

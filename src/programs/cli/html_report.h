// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>

#include "programs/cli/summary.h"
#include "programs/cli/timeline.h"

namespace dagchol::cli {

/// How many entries of a matrix lie in each cell of a coarse grid.
class PatternPicture {
 public:
  explicit PatternPicture(std::int64_t size);
  void add(std::int64_t row, std::int64_t col) { ++m_counts[row / m_cellSize * m_cells + col / m_cellSize]; }
  /// As HTML.
  std::string figure(const std::string& caption) const;

 private:
  std::int64_t m_cellSize;
  std::int64_t m_cells;
  std::vector<std::int64_t> m_counts;
};

/// One page that needs no other file and no script.
std::string htmlReport(const std::string& title, const Summary& summary, const std::string& figures,
                       const Timeline& parallel, const Timeline& alone);

}  // namespace dagchol::cli

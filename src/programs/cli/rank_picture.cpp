// SPDX-License-Identifier: MPL-2.0
#include "programs/cli/rank_picture.h"

#include <map>

#include "programs/cli/summary.h"

namespace dagchol::cli {

std::string rankFigure(const Eigen::DagStatistics& statistics) {
  using std::to_string;
  const std::vector<Eigen::DagBlockRecord> blocks(statistics.blocks, statistics.blocks + statistics.blocksSize);
  // From the first position of each cluster to its place in the picture.
  std::map<int, int> place;
  int size = 0;
  for (const Eigen::DagBlockRecord& block : blocks) {
    if (block.firstRow == block.firstColumn) place[block.firstColumn] = size, size += block.columns;
  }
  std::string text = "<figure><svg viewBox='0 0 " + to_string(size) + " " + to_string(size) + "' fill='#003a66'>\n";
  for (const Eigen::DagBlockRecord& block : blocks) {
    const double share =
        block.rank < 0 ? 1 : 1.0 * block.rank * (block.rows + block.columns) / block.rows / block.columns;
    text += "<rect x='" + to_string(place.at(block.firstColumn)) + "' y='" +
            to_string(std::prev(place.upper_bound(block.firstRow))->second) + "' width='" + to_string(block.columns) +
            "' height='" + to_string(block.rows) + "' opacity='" + formatNumber(0.05 + 0.95 * share, 2) + "'><title>" +
            to_string(block.rows) + " x " + to_string(block.columns) + ", " +
            (block.rank < 0 ? "dense" : "rank " + to_string(block.rank)) + "</title></rect>\n";
  }
  return text +
         "</svg>\n<figcaption>The blocks of L's large nodes. Lighter ones have lower ranks; point at one for its "
         "rank</figcaption></figure>\n";
}

}  // namespace dagchol::cli

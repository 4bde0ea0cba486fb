// SPDX-License-Identifier: MPL-2.0
#include "problems/springs.h"

#include <algorithm>

#include "problems/assembler.h"
#include "problems/random.h"

namespace dagchol::bench {

Edges withoutRepeats(Edges edges) {
  for (auto& [first, second] : edges) {
    if (first > second) std::swap(first, second);
  }
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  return edges;
}

LowerMatrix springNetwork(int nodes, int unknowns, const Edges& edges) {
  const double largestCoupling = 0.9 / unknowns;
  Random random(unknowns);
  Assembler assembler(nodes * unknowns);
  Eigen::MatrixXd diagonal = Eigen::MatrixXd::Zero(unknowns, nodes * unknowns);
  Eigen::MatrixXd spring(unknowns, unknowns);
  for (const auto& [first, second] : edges) {
    for (int column = 0; column < unknowns; ++column) {
      spring(column, column) = random.between(1.0, 2.0);
      for (int row = 0; row < column; ++row) {
        spring(row, column) = spring(column, row) = random.between(-largestCoupling, largestCoupling);
      }
    }
    diagonal.middleCols(first * unknowns, unknowns) += spring;
    diagonal.middleCols(second * unknowns, unknowns) += spring;
    assembler.addBlock(second * unknowns, first * unknowns, -spring);
  }
  assembler.addDiagonalBlocks(0, diagonal);
  assembler.addToDiagonal(kGrounding);
  return assembler.matrix();
}

}  // namespace dagchol::bench

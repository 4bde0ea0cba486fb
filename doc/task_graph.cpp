// SPDX-License-Identifier: MPL-2.0
// Prints the task graph of a small grid for Graphviz: the picture in architecture.md.
#include <iostream>
#include <string>

#include "analysis/symbolic_factor.h"

namespace {

using namespace dagchol;

SymbolicFactor analyzeGrid(Index side, Index blockSize) {
  Pattern pattern;
  for (Index k = 0; k < side * side; ++k) {
    if ((k + 1) % side != 0) pattern.row.push_back(k + 1);
    if (k + side < side * side) pattern.row.push_back(k + side);
    pattern.start.push_back(pattern.entries());
  }
  return analyze(pattern, choosePivotOrder(pattern, {}, ForkJoin()), {blockSize, 1, 2}, ForkJoin());
}

void printBlock(const SymbolicFactor& symbolic, Index block) {
  const BlockDag& dag = symbolic.dag;
  const TopNode& top = dag.topOf(block);
  const Index row = dag.rowBlockOf(block);
  const Index col = dag.panelOf(block).index;
  const auto arrow = [&](const char* kind, Index source, const char* colour) {
    std::cout << kind << source << " -> b" << block << " [color=\"" << colour << "\"]\n";
  };
  std::cout << "b" << block << " [label=\"" << top.node << ": " << row << "," << col << "\", fillcolor=\""
            << (row == col ? "#f5c9a6" : "#cfe6f5") << "\"]\n";
  for (const Update& update : dag.updates(block)) {
    if (update.panel == kNone) {
      arrow("s", symbolic.subtrees.ofNode[update.node], "#999999");
      continue;
    }
    const Panel& panel = dag.panels[update.panel];
    const TopNode& source = dag.tops[panel.top];
    for (Index below = source.shape.panels(); below < source.rowBlocks; ++below)
      arrow("b", dag.blockAt(source, below, panel.index), "#0072b2");
  }
  for (Index earlier = 0; earlier < col; ++earlier) {
    for (const Index sourceRow : {row, col}) arrow("b", dag.blockAt(top, sourceRow, earlier), "#56b4e9");
  }
  if (row != col) arrow("b", dag.blockAt(top, col, col), "#d55e00");
}

}  // namespace

int main() {
  const SymbolicFactor symbolic = analyzeGrid(11, 8);
  std::cout
      << "strict digraph {\nrankdir=LR\nnode [shape=box, style=filled, fontname=Helvetica, fontsize=11, height=0.3]\n";
  for (Index k = 0; k < sizeOf(symbolic.subtrees.list); ++k) {
    const Subtree& subtree = symbolic.subtrees.list[k];
    std::cout << "s" << k << " [label=\"nodes " << subtree.firstNode << " to " << subtree.endNode - 1
              << "\", fillcolor=\"#b9e4d3\"]\n";
  }
  for (Index block = 0; block < symbolic.dag.blocks(); ++block) printBlock(symbolic, block);
  std::cout << "}\n";
}

// SPDX-License-Identifier: MPL-2.0
#include "analysis/blocks/block_dag.h"

#include <numeric>

#include "cost/cost_model.h"

namespace dagchol {
namespace {

/// An extended block is at most this many block sizes high, so that a very thin node still has several.
constexpr Index kMostExtension = 8;

/// The size of the fewest equal pieces of `count` that are at most `most`, in whole strips.
Index evenPieces(Index count, Index most, Index stripHeight) {
  return count == 0 ? most : roundUp(ceilDiv(count, ceilDiv(count, most)), stripHeight);
}

void rankPanels(BlockDag& dag, const AssemblyTree& tree) {
  Array<double> pathToEnd(dag.panels.size());
  for (Index p = sizeOf(dag.panels) - 1; p >= 0; --p) {
    const TopNode& top = dag.tops[dag.panels[p].top];
    const Index index = dag.panels[p].index;
    const Index parent = tree.parent[top.node];
    Index next = p + 1;
    if (index + 1 == top.shape.panels()) next = parent == kNone ? kNone : dag.tops[dag.topOfNode[parent]].firstPanel;
    const double width = top.shape.panelEnd(index) - top.shape.panelStart(index);
    pathToEnd[p] = cost::nodeSeconds(width, kDefaultBlockSize) + (next == kNone ? 0 : pathToEnd[next]);
  }
  Array<Index> order(dag.panels.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return pathToEnd[a] > pathToEnd[b]; });
  for (Index rank = 0; rank < sizeOf(order); ++rank) dag.panels[order[rank]].rank = rank;
}

}  // namespace

BlockDag cutIntoBlocks(const AssemblyTree& tree, const Subtrees& subtrees, Index blockSize, int shift) {
  BlockDag dag;
  dag.topOfNode.assign(tree.nodes(), kNone);
  for (Index node = 0; node < tree.nodes(); ++node) {
    if (subtrees.ofNode[node] != kNone) continue;
    TopNode top;
    top.node = node;
    top.shape = {tree.own(node), tree.below(node), evenPieces(tree.own(node), blockSize, 1 << shift), shift};
    const Index extended = std::min(blockSize * blockSize / top.shape.width, kMostExtension * blockSize);
    top.belowHeight = evenPieces(top.shape.below, extended, 1 << shift);
    top.rowBlocks = top.shape.panels() + ceilDiv(top.shape.below, top.belowHeight);
    top.firstPanel = sizeOf(dag.panels);
    top.firstBeneath = node;
    if (!tree.children(node).empty()) {
      const Index child = tree.children(node)[0];
      top.firstBeneath = subtrees.ofNode[child] == kNone ? dag.tops[dag.topOfNode[child]].firstBeneath
                                                         : subtrees.list[subtrees.ofNode[child]].firstNode;
    }
    for (Index index = 0; index < top.shape.panels(); ++index) {
      dag.panels.push_back({sizeOf(dag.tops), index, dag.blocks(), 0});
      dag.panelOfBlock.insert(dag.panelOfBlock.end(), top.rowBlocks - index, sizeOf(dag.panels) - 1);
    }
    dag.topOfNode[node] = sizeOf(dag.tops);
    dag.tops.push_back(top);
  }
  rankPanels(dag, tree);
  return dag;
}

}  // namespace dagchol

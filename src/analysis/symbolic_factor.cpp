// SPDX-License-Identifier: MPL-2.0
#include "analysis/symbolic_factor.h"

#include <cmath>

#include "analysis/blocks/update_lists.h"
#include "analysis/nodes/node_rows.h"
#include "analysis/order/node_graph.h"
#include "cost/cost_model.h"
#include "graph/large_vector.h"

namespace dagchol {
namespace {

/// Blocks grow with the problem, so that the number of operations on them stays what some 64 cores need.
Index blockSizeFor(double flops) {
  constexpr double kCubeRootOfOperations = 19.3;
  constexpr Index kTallestTile = 48;
  // Beyond this a block and its operands leave the second-level cache.
  constexpr Index kLargest = 288;
  const auto tiles = static_cast<Index>(std::lround(std::cbrt(flops) / kCubeRootOfOperations / kTallestTile));
  return std::clamp(tiles * kTallestTile, kDefaultBlockSize, kLargest);
}

void layOut(SymbolicFactor& symbolic) {
  const AssemblyTree& tree = symbolic.tree;
  symbolic.offset.assign(tree.nodes() + Offset{1}, 0);
  for (Index node = 0; node < tree.nodes(); ++node) {
    symbolic.offset[node + 1] = symbolic.offset[node] + symbolic.shape(node).entries();
    symbolic.seconds += cost::nodeSeconds(tree.own(node), tree.below(node));
  }
}

SymbolicFactor partition(const Pattern& pattern, const Array<Index>& runStart, AssemblyTree nodes, double flops,
                         const SymbolicOptions& options, const ForkJoin& loops) {
  const Index stripHeight = 1 << options.shift;
  SymbolicFactor symbolic;
  symbolic.shift = options.shift;
  symbolic.blockSize = roundUp(options.blockSize > 0 ? options.blockSize : blockSizeFor(flops), stripHeight);
  symbolic.tree = std::move(nodes);
  AssemblyTree& tree = symbolic.tree;
  loops.forEach(2, [&](Index part) {
    if (part == 0) {
      symbolic.load = mapIntoNodes(pattern, runStart, tree, stripHeight, loops);
      return;
    }
    symbolic.subtrees = findSubtrees(tree, symbolic.blockSize, stripHeight, options.subtrees);
    symbolic.dag = cutIntoBlocks(tree, symbolic.subtrees, symbolic.blockSize, options.shift);
    listUpdates(symbolic.dag, tree, symbolic.subtrees, loops);
    layOut(symbolic);
  });
  listTargets(tree, stripHeight, symbolic.subtrees, loops);
  return symbolic;
}

AssemblyTree assemblyTreeOf(const PivotOrder& order, const SymbolicOptions& options, const ForkJoin& loops) {
  VertexOrder vertexOrder;
  AssemblyTree tree =
      arrangeNodes(order, amalgamate(order, options.amalgamation, 1 << options.shift, loops), vertexOrder, loops);
  listRows(tree, order.merged.graph, vertexOrder, loops);
  return tree;
}

}  // namespace

double SymbolicFactor::bytes() const {
  const double indices = 3.0 * static_cast<double>(tree.rowList.size()) + tree.size() + 14.0 * tree.nodes();
  return indices * sizeof(Index) + load.bytes() +
         static_cast<double>(dag.updateList.size() * sizeof(Update) + dag.leafUpdates.size() * sizeof(LeafUpdate));
}

SymbolicFactor analyze(const Pattern& pattern, const PivotOrder& order, const SymbolicOptions& options,
                       const ForkJoin& loops) {
  return partition(pattern, order.merged.runStart, assemblyTreeOf(order, options, loops), order.ordering.tree.flops,
                   options, loops);
}

SymbolicFactor analyzeTree(const Pattern& pattern, AssemblyTree tree, double flops, const SymbolicOptions& options,
                           const ForkJoin& loops) {
  listChildren(tree);
  return partition(pattern, findRuns(pattern, loops), std::move(tree), flops, options, loops);
}

}  // namespace dagchol

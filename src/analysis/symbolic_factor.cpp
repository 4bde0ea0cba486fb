// SPDX-License-Identifier: MPL-2.0
#include "analysis/symbolic_factor.h"

#include <cmath>

#include "analysis/cost_model.h"

namespace dagchol {
namespace {

/// Each thread that localizes rows needs a map as long as the matrix, so only this many do.
constexpr Index kMapsAtMost = 8;

/// Blocks grow with the problem, so that the number of operations on them stays what some 64 cores need.
Index blockSizeFor(double flops) {
  constexpr double kCubeRootOfOperations = 19.3;
  constexpr Index kTallestTile = 48;
  // Beyond this a block and its operands leave the second-level cache.
  constexpr Index kLargest = 288;
  const auto tiles = static_cast<Index>(std::lround(std::cbrt(flops) / kCubeRootOfOperations / kTallestTile));
  return std::clamp(tiles * kTallestTile, kDefaultBlockSize, kLargest);
}

/// Replaces each entry's row by its row in the nodal matrix.
void localizeRows(const SymbolicFactor& symbolic, Index firstNode, Index endNode, PermutedEntries& entries) {
  const AssemblyTree& tree = symbolic.tree;
  std::vector<Index> local(tree.size());
  for (Index node = firstNode; node < endNode; ++node) {
    const Index first = tree.first[node];
    const Index firstBelow = roundUp(tree.own(node), 1 << symbolic.shift);
    for (Index k = 0; k < tree.own(node); ++k) local[first + k] = k;
    for (Index k = 0; k < tree.below(node); ++k) local[tree.rows(node)[k]] = firstBelow + k;
    for (Index e = entries.start[first]; e < entries.start[tree.first[node + 1]]; ++e) {
      entries.other[e] = local[entries.other[e]];
    }
  }
}

void layOut(SymbolicFactor& symbolic) {
  const AssemblyTree& tree = symbolic.tree;
  symbolic.offset.assign(tree.nodes() + Offset{1}, 0);
  for (Index node = 0; node < tree.nodes(); ++node) {
    symbolic.offset[node + 1] = symbolic.offset[node] + symbolic.shape(node).entries();
    symbolic.seconds += cost::nodeSeconds(tree.own(node), tree.below(node));
  }
}

SymbolicFactor partition(const Pattern& pattern, AssemblyTree nodes, double flops, const SymbolicOptions& options,
                         const ForkJoin& loops) {
  const Index stripHeight = 1 << options.shift;
  SymbolicFactor symbolic;
  symbolic.shift = options.shift;
  symbolic.blockSize = roundUp(options.blockSize > 0 ? options.blockSize : blockSizeFor(flops), stripHeight);
  symbolic.tree = std::move(nodes);
  const AssemblyTree& tree = symbolic.tree;
  symbolic.entries = permuteEntries(pattern, inversePermutation(tree.order), SortedBy::Column);
  const Index maps = std::min(loops.threads(), kMapsAtMost);
  loops.forEach(1 + maps, [&](Index part) {
    if (part > 0) {
      const auto boundary = [&](Index k) { return static_cast<Index>(Offset{tree.nodes()} * k / maps); };
      return localizeRows(symbolic, boundary(part - 1), boundary(part), symbolic.entries);
    }
    symbolic.subtrees = findSubtrees(tree, symbolic.blockSize, stripHeight);
    symbolic.dag = cutIntoBlocks(tree, symbolic.subtrees, symbolic.blockSize, options.shift);
    listUpdates(symbolic.dag, tree, symbolic.subtrees);
    layOut(symbolic);
  });
  return symbolic;
}

}  // namespace

double SymbolicFactor::bytes() const {
  const double indices = 3.0 * static_cast<double>(tree.rowList.size()) +
                         2.0 * static_cast<double>(entries.other.size()) + 2.0 * tree.size() + 14.0 * tree.nodes();
  return indices * sizeof(Index) + static_cast<double>(dag.updateList.size() * sizeof(Update));
}

SymbolicFactor analyze(const Pattern& pattern, const PivotOrder& order, const SymbolicOptions& options,
                       const ForkJoin& loops) {
  const Index stripHeight = 1 << options.shift;
  VertexOrder vertexOrder;
  AssemblyTree tree = arrangeNodes(order, amalgamate(order, options.amalgamation, stripHeight), vertexOrder);
  listRows(tree, order, vertexOrder, stripHeight);
  return partition(pattern, std::move(tree), order.ordering.tree.flops, options, loops);
}

SymbolicFactor analyzeTree(const Pattern& pattern, AssemblyTree tree, double flops, const SymbolicOptions& options,
                           const ForkJoin& loops) {
  linkNodes(tree, 1 << options.shift);
  return partition(pattern, std::move(tree), flops, options, loops);
}

}  // namespace dagchol

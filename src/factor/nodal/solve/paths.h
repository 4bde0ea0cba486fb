// SPDX-License-Identifier: MPL-2.0
// What a solve with sparse vectors touches of a nodal factor, and of its workspace.
#pragma once

#include "factor/nodal/solve/solve.h"

namespace dagchol {

/// The node that eliminates the pivot at `position`.
template <class Scalar>
Index nodeAt(const NodalFactor<Scalar>& factor, Index position) {
  Index low = 0;
  for (Index high = factor.symbolic.tree.nodes(); high - low > 1;) {
    const Index middle = low + (high - low) / 2;
    (factor.first(middle) <= position ? low : high) = middle;
  }
  return low;
}

/// `position` gives each unknown's place in the factor.
template <class Scalar>
Reach reachOf(const NodalFactor<Scalar>& factor, const Array<Index>& position, Span<const Index> unknowns) {
  const AssemblyTree& tree = factor.symbolic.tree;
  Reach reach(
      tree.nodes(), unknowns, [&](Index unknown) { return nodeAt(factor, position[unknown]); },
      [&](Index node) { return tree.parent[node]; });
  for (const Index node : reach.nodes) {
    for (Index k = factor.first(node); k < factor.first(node + 1); ++k) reach.positions.push_back(k);
    reach.entries += static_cast<double>(factor.matrix(node).shape.entries());
  }
  return reach;
}

/// Zeroes the rows of the reach, and the extra rows in which its subtrees collect their sums.
template <class Scalar>
void clearReach(const NodalFactor<Scalar>& factor, const Reach& reach, Vectors<Scalar> y) {
  const SymbolicFactor& symbolic = factor.symbolic;
  for (const Index position : reach.positions) std::fill_n(y.row(position), y.rowStride(), 0);
  for (Index k = 0; k < sizeOf(reach.nodes); ++k) {
    const Index node = reach.nodes[k];
    const Index subtree = symbolic.subtrees.ofNode[node];
    if (subtree == kNone) continue;
    if (k == 0 || symbolic.subtrees.ofNode[reach.nodes[k - 1]] != subtree) {
      const Subtree& nodes = symbolic.subtrees.list[subtree];
      std::fill(y.row(nodes.firstLeafTarget), y.row(nodes.firstLeafTarget + sizeOf(nodes.leafRows)), 0);
    }
    if (symbolic.subtrees.place[node].store != ElementPlace::kRoot) continue;
    for (Index row = 0; row < symbolic.tree.below(node); ++row)
      std::fill_n(y.row(factor.targets(node)[row]), y.rowStride(), 0);
  }
}

}  // namespace dagchol

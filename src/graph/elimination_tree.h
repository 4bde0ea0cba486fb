// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/branches.h"
#include "graph/graph.h"

namespace dagchol {

/// The elimination tree and column counts of a graph in a given order. Everything is indexed by position in that order.
struct EliminationTree {
  /// Later than its child, or kNone at a root.
  Array<Index> parent;
  /// Rows of L below the vertex's own unknowns, counted in unknowns.
  Array<Index> below;
  /// Entries of L, diagonal included.
  Offset nonZeros = 0;
  /// The sum of the squared column counts.
  double flops = 0;
  /// Parts that tasks can work on independently, as far as any are known.
  Branches branches{};
};

/// `order[k]` is the vertex that is eliminated k-th; it need not be a postorder. Takes near-linear time in the size
/// of the graph, whatever the size of L.
EliminationTree eliminationTree(const Graph& graph, const Array<Index>& order);

/// The same, in parallel, for an order of which `branches` are known.
EliminationTree eliminationTree(const Graph& graph, const Array<Index>& order, Branches branches,
                                const ForkJoin& loops);

/// Sets the tree's nonZeros and flops from its `below`.
void addUpColumns(const Graph& graph, const Array<Index>& order, EliminationTree& tree, const ForkJoin& loops = {});

}  // namespace dagchol

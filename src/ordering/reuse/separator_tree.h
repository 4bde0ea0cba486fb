// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/graph.h"

namespace dagchol {

/// An order of the unknowns, cut into the nodes of a forest in postorder. It suits any graph in which each edge joins a
/// node to itself or to an ancestor: each node then separates the subtrees of its children.
struct SeparatorTree {
  Array<Index> order;
  /// Node s has the unknowns at the positions [first[s], first[s + 1]), which may be none.
  Array<Index> first;
  Array<Index> parent;
  /// The unknowns that have been added or removed since the order was made.
  Offset edits = 0;

  Index nodes() const { return sizeOf(parent); }
};

/// The elimination tree of `order`, with a node for each chain.
SeparatorTree separatorTreeOf(const Graph& graph, const Array<Index>& order);

/// The tree for a graph in which unknown i has become `successor[i]`, or kNone. Each new unknown goes first in the
/// earliest node that it is attached to.
SeparatorTree renumbered(const SeparatorTree& tree, const Array<Index>& successor, const Graph& graph);

}  // namespace dagchol

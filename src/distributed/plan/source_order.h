// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/tasks/block_flow.h"

namespace dagchol::distributed {

/// The top node that a subtree or a top node hangs from, or the number of top nodes for a root.
inline Index topAbove(const SymbolicFactor& symbolic, Index node) {
  const Index parent = symbolic.tree.parent[node];
  return parent == kNone ? sizeOf(symbolic.dag.tops) : symbolic.dag.topOfNode[parent];
}

/// An order in which sibling branches of the tree advance at the same relative pace. However the tree is shared out,
/// every rank then has work in every stretch of the stream. It does not depend on the number of ranks, so neither do
/// the bits.
SourceOrder interleaveBranches(const SymbolicFactor& symbolic);

/// Puts each block's updates in `order`, and cuts them at the edges of their sources' blocks, which lie apart.
void adaptUpdates(SymbolicFactor& symbolic, const SourceOrder& order);

}  // namespace dagchol::distributed

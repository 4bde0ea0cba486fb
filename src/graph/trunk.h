// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/elimination_tree.h"

namespace dagchol {

/// Completes an elimination tree of which the branches are known, each as a forest with kNone for the parents that it
/// lacks. `rootOf` gives for each vertex of a branch the vertex at the root of its subtree, and kNone in the trunk.
///
/// To the trunk a subtree acts as one vertex that has all its neighbours, so only the trunk's edges are read.
void completeTrunk(const Graph& graph, const Array<Index>& order, const Array<Index>& rootOf, EliminationTree& tree,
                   const ForkJoin& loops);

}  // namespace dagchol

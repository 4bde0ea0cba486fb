// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/elimination_tree.h"

namespace dagchol {

/// Completes the elimination tree of a dissection whose leaves have their subtrees in `tree` already. `leafRoot` gives
/// for each vertex of a leaf the vertex at the root of its subtree, and kNone for those of separators.
///
/// To the separators a subtree acts as one vertex that has all its neighbours, so only their edges are read.
void completeTree(const Graph& graph, const std::vector<Index>& order, const std::vector<Index>& leafRoot,
                  EliminationTree& tree);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/graph.h"
#include "runtime/fork_join.h"

namespace dagchol {

/// A graph whose vertices are groups of another graph's vertices.
struct MergedGraph {
  Graph graph;
  /// Vertex v stands for members[memberStart[v] .. memberStart[v + 1]), which ascend. Both are empty when nothing
  /// was merged.
  Array<Index> memberStart;
  Array<Index> members;
  /// Where runs of consecutive members begin that are known to be indistinguishable, and last their number; or empty.
  Array<Index> runStart{};
};

/// Merges vertices that have the same closed neighbourhood, as the unknowns of one mesh node do. This changes no
/// column count of any factor. The graph is handed on unchanged when merging would not pay.
MergedGraph mergeIndistinguishable(Graph graph, const ForkJoin& loops);

/// Merges the vertices that share a value of `group`, which is in [0, groups). Weights add up.
MergedGraph mergeGroups(const Graph& graph, const Array<Index>& group, Index groups, const ForkJoin& loops);

}  // namespace dagchol

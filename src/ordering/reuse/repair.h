// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "graph/branches.h"
#include "graph/merged_graph.h"
#include "ordering/reuse/separator_tree.h"

namespace dagchol {

struct RepairedOrder {
  /// Of the merged graph's vertices.
  Array<Index> order;
  Branches branches;
  /// The entries of the matrix that joined nodes of which neither is above the other.
  double crossingEntries = 0;
  /// The unknowns that joined a separator for that.
  double liftedUnknowns = 0;
  /// From 0, if those entries are all short or join the same two regions, to 1 if each joins another two.
  double scatter = 0;
};

/// The tree's order, made to suit a graph on the same unknowns. One end of each edge that crosses a separator joins
/// that separator, and a vertex that no longer separates anything sinks to its neighbours. Nothing if so many edges
/// cross that the tree is of no use.
std::optional<RepairedOrder> repairOrder(const SeparatorTree& tree, const MergedGraph& merged, const ForkJoin& loops);

}  // namespace dagchol

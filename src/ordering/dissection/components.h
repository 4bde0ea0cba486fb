// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/graph.h"
#include "ordering/poll.h"
#include "runtime/fork_join.h"

namespace dagchol {

/// A graph renumbered breadth first, so that neighbours are close in memory and each component is a range.
struct Components {
  Graph graph;
  /// The original number of each vertex.
  Array<Index> original;
  /// Component c is [start[c], start[c + 1]). The vertices from start.back() on are dense, and connect nothing.
  Array<Index> start;
  /// The sum over the components of the cubed mean weight of a level of the search.
  double cubedWidths = 0;
  /// The levels of all those searches.
  Index levels = 0;
};

/// Vertices with more than `dense` neighbours are set aside.
Components findComponents(const Graph& graph, Index dense, const Poll& poll, const ForkJoin& loops);

}  // namespace dagchol

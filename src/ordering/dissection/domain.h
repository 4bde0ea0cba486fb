// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "graph/graph.h"
#include "ordering/separators/level_sets.h"

namespace dagchol {

/// A part of the graph that is still to be dissected.
struct Domain {
  Index size() const { return sizeOf(vertices); }

  /// The graph's number for each vertex of the finest level.
  Array<Index> vertices;
  Hierarchy levels;
  /// Empty once level sets have proved useless.
  Array<Distances> distances;
  /// A level set at most this costly is taken without a multilevel search.
  double trustedCost = 0;
};

/// The vertices [first, last) of a graph, which have no edges to lower ones. Their edges to higher ones are left out.
/// The graph must outlive the level.
Level levelOf(const Graph& graph, Index first, Index last, const ForkJoin& loops);

/// The vertices of `domain` that are on one side of a separator, in the graph's numbering.
Array<Index> verticesOn(const Domain& domain, const Separator& separator, Side side);

/// One half of a domain. It inherits what is left of the coarse levels and the distances, which costs a
/// fraction of computing them again.
Domain halfOf(const Domain& domain, const Separator& separator, Side side);

}  // namespace dagchol

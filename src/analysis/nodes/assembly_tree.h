// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>

#include "analysis/nodes/amalgamation.h"

namespace dagchol {

/// The nodes, in postorder, with their columns and rows. Both are named by position in `order`.
struct AssemblyTree {
  /// order[k] is the caller's unknown at position k.
  Array<Index> order;
  /// Node s owns the columns [first[s], first[s + 1]).
  Array<Index> first;
  Array<Index> parent;
  Array<Index> childStart;
  Array<Index> childList;
  /// The rows below each node's own, ascending.
  Array<Offset> rowStart;
  Array<Index> rowList;
  /// For each of those rows, its row in the parent's nodal matrix.
  Array<Index> relativeList;
  /// The node that holds the Schur complement and is not factorized, or kNone.
  Index schurNode = kNone;

  Index size() const { return sizeOf(order); }
  Index nodes() const { return sizeOf(parent); }
  Index own(Index node) const { return first[node + 1] - first[node]; }
  Index below(Index node) const { return static_cast<Index>(rowStart[node + 1] - rowStart[node]); }
  const Index* rows(Index node) const { return rowList.data() + rowStart[node]; }
  const Index* relative(Index node) const { return relativeList.data() + rowStart[node]; }
  Span<const Index> children(Index node) const {
    return {childList.data() + childStart[node], childList.data() + childStart[node + 1]};
  }
  Index nodeOf(Index position) const {
    return static_cast<Index>(std::upper_bound(first.begin(), first.end(), position) - first.begin()) - 1;
  }
};

/// The vertices of a PivotOrder in the order of an assembly tree.
struct VertexOrder {
  Array<Index> vertices;
  /// Node s has the vertices [first[s], first[s + 1]).
  Array<Index> first;
  /// Each vertex's place in `vertices`.
  Array<Index> place;
};

/// Numbers the nodes and their columns. The rows are counted but not listed.
AssemblyTree arrangeNodes(const PivotOrder& order, const Amalgamation& groups, VertexOrder& vertexOrder,
                          const ForkJoin& loops);

/// Fills childStart and childList from the parents.
void listChildren(AssemblyTree& tree);

}  // namespace dagchol

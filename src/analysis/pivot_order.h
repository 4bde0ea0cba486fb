// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/pattern.h"
#include "graph/merged_graph.h"
#include "ordering/ordering.h"

namespace dagchol {

/// What is done about rows with no stored diagonal, which cannot be pivots until something has filled it.
enum class EmptyDiagonals {
  Ignore,
  /// Each follows all of its neighbours that have a diagonal. With a definite leading block and independent
  /// constraints no pivot is then zero.
  AfterNeighbours,
  /// The same, but those with no such neighbour stay in place and not last, where they could fill the factor. It is for
  /// a factorization that can pivot instead.
  AfterNeighboursIfAny,
  /// They all come last, as in Eigen's AMD.
  Last
};

struct PivotOrderRequest {
  OrderingRequest ordering;
  /// An order to keep, or null.
  const std::vector<Index>* given = nullptr;
  /// Unknowns to put last, in this order, or null.
  const std::vector<Index>* schur = nullptr;
  /// For each unknown, the one that should stay beside it for a 2x2 pivot, or kNone; or null.
  const std::vector<Index>* partner = nullptr;
  EmptyDiagonals emptyDiagonals = EmptyDiagonals::Ignore;
};

/// An order of the vertices of a graph that may have several unknowns to a vertex.
struct PivotOrder {
  MergedGraph merged;
  Ordering ordering;
  /// The order is the caller's. The factor may still be computed in another that gives the same L.
  bool fixed = false;
  /// The last this many unknowns are not eliminated. Each is a vertex of its own.
  Index schurSize = 0;

  template <class Visit>
  void forEachUnknown(Index vertex, Visit visit) const {
    if (merged.members.empty()) return visit(vertex);
    for (Index k = merged.memberStart[vertex]; k < merged.memberStart[vertex + 1]; ++k) visit(merged.members[k]);
  }

  /// The order of the unknowns.
  std::vector<Index> unknowns() const;
  /// Undoes the merging of indistinguishable unknowns in the order and the tree. The graph is then of no use.
  void separateUnknowns();
};

PivotOrder choosePivotOrder(const Pattern& pattern, const PivotOrderRequest& request, const ForkJoin& loops);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/order/previous_order.h"
#include "graph/merged_graph.h"
#include "ordering/ordering.h"

namespace dagchol {

/// What is done about rows with no stored diagonal, which cannot be pivots until something has filled it.
enum class EmptyDiagonals {
  Ignore,
  /// Each follows all of its neighbours that have a diagonal, or where that is ruinous, enough of them. With a definite
  /// leading block and independent constraints no pivot is then zero. Those with no such neighbour come last.
  AfterNeighbours,
  /// For a factorization that can pivot instead: they are postponed only as far as that costs little.
  AfterNeighboursIfAny,
  /// They all come last, as in Eigen's AMD.
  Last
};

struct PivotOrderRequest {
  OrderingRequest ordering;
  /// An order to keep, or null.
  const Array<Index>* given = nullptr;
  /// Unknowns to put last, in this order, or null.
  const Array<Index>* schur = nullptr;
  /// For each unknown, the one that should stay beside it for a 2x2 pivot, or kNone; or null.
  const Array<Index>* partner = nullptr;
  EmptyDiagonals emptyDiagonals = EmptyDiagonals::Ignore;
  /// An analysis whose order is adapted to this pattern while that is about as good as a fresh one; or null. It has no
  /// effect on an order that is given or natural.
  const PreviousOrder* previous = nullptr;
};

/// An order of the vertices of a graph that may have several unknowns to a vertex.
struct PivotOrder {
  MergedGraph merged;
  Ordering ordering;
  /// The order is the caller's. The factor may still be computed in another that gives the same L.
  bool fixed = false;
  /// The last this many unknowns are not eliminated. Each is a vertex of its own.
  Index schurSize = 0;
  /// Marks the vertices that must not move before others, because they have no diagonal. Empty if there is none.
  Array<char> staysLate;
  /// For the PreviousOrder of the next analysis.
  OrderHistory history;
  /// No ordering was computed afresh.
  bool reused = false;

  template <class Visit>
  void forEachUnknown(Index vertex, Visit visit) const {
    if (merged.members.empty()) return visit(vertex);
    for (Index k = merged.memberStart[vertex]; k < merged.memberStart[vertex + 1]; ++k) visit(merged.members[k]);
  }

  /// The order of the unknowns.
  Array<Index> unknowns() const;
  /// Undoes the merging of indistinguishable unknowns in the order and the tree. The graph is then of no use.
  void separateUnknowns();
};

PivotOrder choosePivotOrder(const Pattern& pattern, const PivotOrderRequest& request, const ForkJoin& loops);

}  // namespace dagchol

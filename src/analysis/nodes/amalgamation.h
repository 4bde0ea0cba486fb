// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/order/pivot_order.h"

namespace dagchol {

/// Groups of the vertices of an elimination tree. Vertices are named by their positions in the order, and a group by
/// its last vertex.
struct Amalgamation {
  /// The vertex's supernode: a chain whose columns have the same structure.
  Array<Index> supernode;
  /// The vertex's node: supernodes merged at the price of stored zeros.
  Array<Index> node;
};

/// Merges a child into its parent whenever the cost model predicts a gain, with the gain weighed by `readiness`.
/// Rows are padded to a multiple of `stripHeight`. The Schur variables form a node of their own.
Amalgamation amalgamate(const PivotOrder& order, double readiness, Index stripHeight, const ForkJoin& loops);

}  // namespace dagchol

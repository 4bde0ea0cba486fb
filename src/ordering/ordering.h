// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Options.h"
#include "graph/elimination_tree.h"
#include "runtime/fork_join.h"

namespace dagchol {

using OrderingMethod = Eigen::DagOrderingMethod;

struct OrderingRequest {
  /// Anything but Given.
  OrderingMethod method = OrderingMethod::Auto;
  /// The factorization will be repeated, so the best ordering is worth any wait.
  bool manyFactorizations = false;
  /// The time of one of the factorization's flops, relative to real double precision.
  double flopCost = 1;
  /// Called now and then from any thread. It throws to abandon the work.
  void (*poll)(void*) = nullptr;
  void* pollContext = nullptr;
  /// The order will be adapted to a sequence of patterns, so Auto tries dissection even where one would not repay it.
  bool forSequence = false;
};

struct Ordering {
  /// order[k] is the vertex that is eliminated k-th.
  Array<Index> order;
  EliminationTree tree;
  /// The method that gave `order`; never Auto.
  OrderingMethod method = OrderingMethod::Natural;
};

/// A fill-reducing order, the same for every thread count.
Ordering orderGraph(const Graph& graph, const OrderingRequest& request, const ForkJoin& loops);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <memory>

#include "ordering/ordering.h"
#include "ordering/reuse/repair.h"

namespace dagchol {

/// What is kept from one ordering for the next. Until a pattern changes it is a few numbers. Copies share the tree.
struct OrderHistory {
  /// Those of the factor and the off-diagonal entries of the matrix, when an ordering was last computed afresh.
  double flops = 0;
  Index entries = 0;
  /// The method that made the order which is being reused.
  OrderingMethod method = OrderingMethod::Natural;
  /// That order. Each repair starts from it and not from the last repair, so that nothing builds up. Null while it is
  /// the order in use.
  std::shared_ptr<const SeparatorTree> tree{};
  /// It is one of minimum degree that was chosen for being quick. A sequence deserves a better one.
  bool provisional = false;
  /// The tree's edits when it was last compared with a fresh ordering.
  Offset edits = 0;

  /// Whether a repaired order with these figures is, as far as can be told, about as good as a fresh one.
  bool vouchesFor(const SeparatorTree& base, const RepairedOrder& repair, double repairedFlops, Index entriesNow) const;
};

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/pattern.h"
#include "ordering/reuse/order_history.h"

namespace dagchol {

struct AssemblyTree;

/// The last analysis, of a pattern that may differ a little from the new one. Nothing is kept of what it points to.
struct PreviousOrder {
  const Pattern* pattern = nullptr;
  /// Its nodes; or null, and then its order.
  const AssemblyTree* nodes = nullptr;
  const Array<Index>* order = nullptr;
  /// As its PivotOrder had it. Where that is lost, {its flops, its pattern's entries, its method} will do.
  OrderHistory history;

  /// The order to reuse, in the previous numbering.
  std::shared_ptr<const SeparatorTree> tree(const ForkJoin& loops) const;
  /// That order for the unknowns of `now`. Null if they cannot be told, or seem to be the same.
  std::shared_ptr<const SeparatorTree> renumberedFor(const Pattern& now, const SeparatorTree& tree,
                                                     const ForkJoin& loops) const;
};

}  // namespace dagchol

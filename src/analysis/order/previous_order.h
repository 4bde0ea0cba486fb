// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "matrix/pattern.h"
#include "ordering/reuse/order_history.h"

namespace dagchol {

/// The last analysis, of a pattern that may differ a little from the new one. Nothing is kept of what it points to.
struct PreviousOrder {
  const Pattern* pattern = nullptr;
  const Array<Index>* order = nullptr;
  /// The first position and the parent of each of its nodes, or null.
  const Array<Index>* first = nullptr;
  const Array<Index>* parent = nullptr;
  /// As its PivotOrder had it. Where that is lost, {its flops, its pattern's entries, its method} will do.
  OrderHistory history;

  /// The order to reuse, in the previous numbering.
  std::shared_ptr<const SeparatorTree> tree(const ForkJoin& loops) const;
  /// That order for the unknowns of `now`. Null if they cannot be told, or seem to be the same.
  std::shared_ptr<const SeparatorTree> renumberedFor(const Pattern& now, const SeparatorTree& tree,
                                                     const ForkJoin& loops) const;
};

}  // namespace dagchol

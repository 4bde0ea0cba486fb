// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/order/pivot_order.h"

namespace dagchol {

/// Moves the rows of `pattern` that have no stored diagonal to later places in `order`, as far as `rule` asks.
void postponeEmptyDiagonals(const Pattern& pattern, EmptyDiagonals rule, PivotOrder& order, const ForkJoin& loops);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "ordering/ordering.h"

namespace dagchol {

/// Up to this size, rows of bits are quicker than a quotient graph.
inline constexpr Index kLargestSmallGraph = 128;

/// Minimum degree with exact degrees for a small graph without weights. Returns the tree too, but not its totals.
Ordering smallMinimumDegree(const Graph& graph);

}  // namespace dagchol

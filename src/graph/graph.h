// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "support/types.h"

namespace dagchol {

/// An undirected graph. Each edge is listed at both ends, once, in any order; there are no self loops.
struct Graph {
  Array<Offset> start{0};
  Array<Index> adjacent;
  /// How many unknowns each vertex stands for. Empty when each stands for one.
  Array<Index> weight;

  Index size() const { return sizeOf(start) - 1; }
  Index weightOf(Index vertex) const { return weight.empty() ? 1 : weight[vertex]; }
  Span<const Index> neighbours(Index vertex) const {
    return {adjacent.data() + start[vertex], adjacent.data() + start[vertex + 1]};
  }
};

}  // namespace dagchol

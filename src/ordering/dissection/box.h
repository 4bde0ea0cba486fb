// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>
#include <optional>

#include "graph/graph.h"
#include "graph/raw_array.h"
#include "runtime/fork_join.h"

namespace dagchol {

/// The graph of a five-point or seven-point stencil on a rectangular grid, numbered row by row. A few edges may be
/// missing, as they are at fixed unknowns.
struct Box {
  static constexpr Index kMostDiagonals = 4;

  /// Two in the plane, four in space.
  Index diagonals = 0;
  /// For each diagonal, every vertex's distance from the corner at one of its ends.
  std::array<RawArray<std::uint16_t>, kMostDiagonals> distance;
  /// No distance is greater.
  Index diameter = 0;
};

/// Nothing unless the graph is a large box that is not slender.
std::optional<Box> recogniseBox(const Graph& graph, const ForkJoin& loops);

}  // namespace dagchol

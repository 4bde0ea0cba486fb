// SPDX-License-Identifier: MPL-2.0
// Patterns for the tests of the analysis.
#pragma once

#include "analysis/symbolic_factor.h"
#include "graphs.h"

namespace dagchol::test {

/// The lower triangle. The unknowns from `firstEmpty` on have no stored diagonal.
inline Pattern patternOf(const Graph& graph, Index firstEmpty = std::numeric_limits<Index>::max()) {
  Pattern pattern;
  for (Index col = 0; col < graph.size(); ++col) {
    for (const Index row : graph.neighbours(col)) {
      if (row > col) pattern.row.push_back(row);
    }
    std::sort(pattern.row.begin() + pattern.start.back(), pattern.row.end());
    pattern.start.push_back(pattern.entries());
    pattern.hasDiagonal.push_back(static_cast<char>(col < firstEmpty));
  }
  return pattern;
}

/// Each vertex becomes `unknowns` consecutive ones.
inline Edges inBlocks(const Edges& edges, Index vertices, Index unknowns) {
  Edges result;
  const auto join = [&](Index a, Index b) {
    for (Index k = 0; k < unknowns * unknowns; ++k)
      result.emplace_back(a * unknowns + k / unknowns, b * unknowns + k % unknowns);
  };
  for (Index vertex = 0; vertex < vertices; ++vertex) join(vertex, vertex);
  for (const auto& [from, to] : edges) join(from, to);
  return result;
}

inline Edges shuffled(Edges edges, Index size, std::mt19937& random) {
  Array<Index> number = identityOrder(size);
  for (Index k = 1; k < size; ++k) std::swap(number[k], number[randomBelow(random, k + 1)]);
  for (auto& [from, to] : edges) from = number[from], to = number[to];
  return edges;
}

inline Edges edgesOf(const Graph& graph) {
  Edges edges;
  for (Index vertex = 0; vertex < graph.size(); ++vertex) {
    for (const Index neighbour : graph.neighbours(vertex)) {
      if (neighbour > vertex) edges.emplace_back(vertex, neighbour);
    }
  }
  return edges;
}

}  // namespace dagchol::test

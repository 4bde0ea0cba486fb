// SPDX-License-Identifier: MPL-2.0
#include "analysis/pattern.h"

#include <algorithm>
#include <numeric>

#include "support/huge_pages.h"

namespace dagchol {
namespace {

void removeRepeatedEdges(Graph& graph) {
  std::vector<Index> seenFrom(graph.size(), kNone);
  Offset kept = 0;
  for (Index vertex = 0; vertex < graph.size(); ++vertex) {
    const Span<const Index> neighbours = graph.neighbours(vertex);
    graph.start[vertex] = kept;
    for (const Index neighbour : neighbours) {
      if (seenFrom[neighbour] != vertex) graph.adjacent[kept++] = neighbour;
      seenFrom[neighbour] = vertex;
    }
  }
  graph.start.back() = kept;
  graph.adjacent.resize(kept);
}

}  // namespace

Graph graphOf(const Pattern& pattern) {
  const Index size = pattern.size();
  // Counted two places ahead, so that filling moves each start into its final place.
  Graph graph{std::vector<Offset>(size + Offset{2}, 0), largeVector<Index>(2 * pattern.row.size()), {}};
  Offset* const count = graph.start.data() + 2;
  for (Index col = 0; col < size; ++col) count[col] += pattern.start[col + 1] - pattern.start[col];
  for (const Index row : pattern.row) ++count[row];
  std::partial_sum(graph.start.begin(), graph.start.end(), graph.start.begin());
  Offset* const next = graph.start.data() + 1;
  for (Index col = 0; col < size; ++col) {
    Offset own = next[col];
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      graph.adjacent[own++] = pattern.row[e];
      graph.adjacent[next[pattern.row[e]]++] = col;
    }
    next[col] = own;
  }
  graph.start.pop_back();
  if (!pattern.distinct) removeRepeatedEdges(graph);
  return graph;
}

PermutedEntries permuteEntries(const Pattern& pattern, const std::vector<Index>& position, SortedBy sortedBy) {
  const Index size = pattern.size();
  const bool byRow = sortedBy == SortedBy::Row;
  PermutedEntries entries{std::vector<Index>(size + Offset{2}, 0), largeVector<Index>(pattern.row.size()),
                          largeVector<Index>(pattern.row.size())};
  for (Index col = 0; col < size; ++col) {
    const Index j = position[col];
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const Index i = position[pattern.row[e]];
      ++entries.start[(byRow ? std::max(i, j) : std::min(i, j)) + 2];
    }
  }
  std::partial_sum(entries.start.begin(), entries.start.end(), entries.start.begin());
  for (Index col = 0; col < size; ++col) {
    const Index j = position[col];
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const Index i = position[pattern.row[e]];
      const Index group = byRow ? std::max(i, j) : std::min(i, j);
      const Index slot = entries.start[group + 1]++;
      entries.other[slot] = i ^ j ^ group;
      entries.source[slot] = i > j ? e : ~e;
    }
  }
  entries.start.pop_back();
  return entries;
}

}  // namespace dagchol

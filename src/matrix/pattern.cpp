// SPDX-License-Identifier: MPL-2.0
#include "matrix/pattern.h"

#include <algorithm>
#include <functional>

#include "matrix/column_chunks.h"

namespace dagchol {
namespace {

void removeRepeatedEdges(Graph& graph) {
  Array<Index> seenFrom(graph.size(), kNone);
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

/// `isOwn(i, j)` tells whether an entry with its row at position i and its column at j is listed under its column.
template <class IsOwn>
PermutedEntries sortEntries(const Pattern& pattern, const Index* position, const IsOwn& isOwn, const ForkJoin& loops) {
  const Index* const rows = pattern.row.data();
  const ColumnChunks chunks(pattern, loops);
  chunks.forEach([=, &pattern](Index first, Index last, ColumnChunks::Counters count) {
    for (Index col = first; col < last; ++col) {
      const Index j = position[col];
      std::uint32_t own = pattern.start[col + 1] - pattern.start[col];
      for (Offset e = pattern.start[col], end = pattern.start[col + 1]; e < end; ++e) {
        const Index row = rows[e];
        const std::uint32_t moves = !isOwn(position[row], j);
        count[row] += moves;
        own -= moves;
      }
      count[col] += own;
    }
  });
  PermutedEntries entries;
  chunks.placeGroups(entries.start, [=](Index unknown) { return position[unknown]; });
  entries.other.resizeUnset(pattern.row.size());
  entries.source.resizeUnset(pattern.row.size());
  Index* const other = entries.other.data();
  Index* const source = entries.source.data();
  chunks.forEach([=, &pattern](Index first, Index last, ColumnChunks::Counters next) {
    for (Index col = first; col < last; ++col) {
      const Index j = position[col];
      Offset own = next[col];
      for (Offset e = pattern.start[col], end = pattern.start[col + 1]; e < end; ++e) {
        const Index row = rows[e];
        const Index i = position[row];
        const auto entry = static_cast<Index>(i > j ? e : ~e);
        if (isOwn(i, j)) {
          other[own] = i;
          source[own++] = entry;
        } else {
          const std::uint32_t slot = next[row]++;
          other[slot] = j;
          source[slot] = entry;
        }
      }
      next[col] = static_cast<std::uint32_t>(own);
    }
  });
  return entries;
}

}  // namespace

Graph graphOf(const Pattern& pattern, const ForkJoin& loops) {
  const Index* const rows = pattern.row.data();
  const ColumnChunks chunks(pattern, loops);
  chunks.forEach([=, &pattern](Index first, Index last, ColumnChunks::Counters count) {
    for (Index col = first; col < last; ++col) count[col] += pattern.start[col + 1] - pattern.start[col];
    for (Offset e = pattern.start[first], end = pattern.start[last]; e < end; ++e) ++count[rows[e]];
  });
  Graph graph;
  chunks.placeGroups(graph.start, [](Index unknown) { return unknown; });
  graph.adjacent.resizeUnset(2 * pattern.row.size());
  Index* const adjacent = graph.adjacent.data();
  chunks.forEach([=, &pattern](Index first, Index last, ColumnChunks::Counters next) {
    for (Index col = first; col < last; ++col) {
      Offset own = next[col];
      for (Offset e = pattern.start[col], end = pattern.start[col + 1]; e < end; ++e) {
        const Index row = rows[e];
        adjacent[own++] = row;
        adjacent[next[row]++] = col;
      }
      next[col] = static_cast<std::uint32_t>(own);
    }
  });
  if (!pattern.distinct) removeRepeatedEdges(graph);
  return graph;
}

PermutedEntries permuteEntries(const Pattern& pattern, const Array<Index>& position, SortedBy sortedBy,
                               const ForkJoin& loops) {
  if (sortedBy == SortedBy::Row) return sortEntries(pattern, position.data(), std::less<>(), loops);
  return sortEntries(pattern, position.data(), std::greater<>(), loops);
}

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#include "ordering/dissection/domain.h"

#include <new>
#include <numeric>
#include <utility>

#include "graph/large_vector.h"

namespace dagchol {
namespace {

/// Some of a level's vertices, in their order.
struct Selection {
  template <class Predicate>
  Selection(Index vertices, const Predicate& isSelected) : members(vertices + 1), numberOf(vertices) {
    Index count = 0;
    for (Index vertex = 0; vertex < vertices; ++vertex) {
      const Index selected = isSelected(vertex);
      members[count] = vertex;
      numberOf[vertex] = count | (selected - 1);
      count += selected;
    }
    size = count;
  }

  template <class T>
  Array<T> gather(const Array<T>& values) const {
    Array<T> result;
    result.resizeUnset(size);
    for (Index k = 0; k < size; ++k) result[k] = values[members[k]];
    return result;
  }

  Index size = 0;
  RawArray<Index> members;
  /// kNone for a vertex that is not selected.
  RawArray<Index> numberOf;
};

/// Drops the entries kNone from a list.
void closeUp(Level& level, Index vertex) {
  Level::List& list = level.lists[vertex];
  std::uint32_t end = list.begin;
  for (std::uint32_t edge = list.begin; edge < list.end; ++edge) {
    const Index neighbour = level.ownEdges[end] = level.ownEdges[edge];
    if (level.hasEdgeWeights()) level.edgeWeight[end] = level.edgeWeight[edge];
    end += neighbour != kNone;
  }
  list.end = end;
}

/// The edges among the selected vertices. Vertex weights are left to the caller.
///
/// Most lists lose nothing and follow one another in memory. Such a run is renumbered in one loop, with no branch at
/// the end of each list.
Level inducedLevel(const Level& level, const Selection& selection, bool weightedEdges) {
  Offset room = 0;
  for (Index k = 0; k < selection.size; ++k) room += level.degree(selection.members[k]);
  Level result(selection.size, room, weightedEdges);
  const Index* const numberOf = selection.numberOf.data();
  Index* const edges = result.ownEdges.data();
  std::uint32_t next = 0;
  for (Index k = 0, size = selection.size; k < size;) {
    const std::uint32_t begin = level.lists[selection.members[k]].begin;
    const std::uint32_t shift = begin - next;
    Index holder = k;
    std::uint32_t end = begin;
    for (; k < size && level.lists[selection.members[k]].begin == end; ++k) {
      const std::uint32_t first = std::exchange(end, level.lists[selection.members[k]].end);
      result.lists[k] = {first - shift, end - shift};
    }
    const Index* const from = level.adjacent + begin;
    for (std::size_t edge = 0, count = end - begin; edge < count; ++edge) edges[next + edge] = numberOf[from[edge]];
    if (weightedEdges) std::copy_n(level.edgeWeight.data() + begin, end - begin, result.edgeWeight.data() + next);
    for (end -= shift;
         (next = static_cast<std::uint32_t>(std::find(edges + next, edges + end, kNone) - edges)) < end;) {
      while (result.lists[holder].end <= next) ++holder;
      next = result.lists[holder].end;
      closeUp(result, holder);
    }
  }
  return result;
}

}  // namespace

Level levelOf(const Graph& graph, Index first, Index last, const ForkJoin& loops) {
  // Positions are 32 bits wide, with room to spare for the gaps in coarser levels.
  if (graph.start[last] - graph.start[first] > std::numeric_limits<Index>::max()) throw std::bad_alloc();
  const bool isWhole = last - first == graph.size();
  Level level(last - first, isWhole ? 0 : graph.start[last] - graph.start[first], false);
  if (isWhole) level.adjacent = graph.adjacent.data();
  loops.forRanges(level.size, kVerticesPerTask, [&](Index from, Index to) {
    auto end = static_cast<std::uint32_t>(graph.start[first + from] - graph.start[first]);
    for (Index k = from; k < to; ++k) {
      const std::uint32_t begin = end;
      if (isWhole) {
        end += graph.neighbours(k).size();
      } else {
        for (const Index neighbour : graph.neighbours(first + k)) {
          if (neighbour < last) level.ownEdges[end++] = neighbour - first;
        }
      }
      level.lists[k] = {begin, end};
      level.weight[k] = graph.weightOf(first + k);
    }
  });
  level.totalWeight = std::accumulate(level.weight.data(), level.weight.data() + level.size, 0);
  return level;
}

Array<Index> verticesOn(const Domain& domain, const Separator& separator, Side side) {
  return Selection(domain.size(), [&](Index vertex) { return separator.side[vertex] == side; }).gather(domain.vertices);
}

Domain halfOf(const Domain& domain, const Separator& separator, Side side) {
  Selection selection(domain.size(), [&](Index vertex) { return separator.side[vertex] == side; });
  Domain half;
  half.trustedCost = domain.trustedCost;
  half.vertices = selection.gather(domain.vertices);
  if (!domain.distances.empty()) half.distances = selection.gather(domain.distances);

  half.levels.push_back(inducedLevel(domain.levels[0], selection, false));
  for (Index k = 0; k < selection.size; ++k) half.levels[0].weight[k] = domain.levels[0].weight[selection.members[k]];

  // A coarse vertex stays while any of its members does, with their weight alone.
  for (Index depth = 1; depth < sizeOf(domain.levels); ++depth) {
    const Level& level = domain.levels[depth];
    const RawArray<Index>& coarse = domain.levels[depth - 1].coarse;
    Level& fine = half.levels.back();
    Array<Index> weight(level.size, 0);
    for (Index k = 0; k < fine.size; ++k) weight[coarse[selection.members[k]]] += fine.weight[k];
    Selection coarser(level.size, [&](Index vertex) { return weight[vertex] > 0; });
    fine.coarse = RawArray<Index>(fine.size);
    for (Index k = 0; k < fine.size; ++k) fine.coarse[k] = coarser.numberOf[coarse[selection.members[k]]];

    // Only the last levels are coarsened again, and nothing else reads edge weights.
    const bool weighted = level.hasEdgeWeights() && depth + 2 >= sizeOf(domain.levels);
    half.levels.push_back(inducedLevel(level, coarser, weighted));
    for (Index k = 0; k < coarser.size; ++k) half.levels.back().weight[k] = weight[coarser.members[k]];
    selection = std::move(coarser);
  }
  for (Level& level : half.levels) level.totalWeight = separator.weight[side];
  return half;
}

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#include "ordering/first_eliminations.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "graph/large_vector.h"
#include "graph/sample.h"

namespace dagchol {
namespace {

/// Shorter rows cost minimum degree little.
constexpr Index kShortestLongRow = 64;
/// The most neighbours of a vertex that goes first, which bounds the edges that it adds...
constexpr Index kLongestShortRow = 32;
/// ...and how many times as many each of them has, before and after the eliminations.
constexpr Index kContrastBefore = 8;
constexpr Index kContrastAfter = 3;
/// One vertex in this many must go first to repay a second graph.
constexpr Index kVerticesPerElimination = 4;
/// Edges of the long rows in one task. Each needs an array over the rest.
constexpr Offset kLongRowEdgesPerTask = 1 << 15;

Index degreeIn(const Graph& graph, Index vertex) { return graph.neighbours(vertex).size(); }

bool isShortAmongLong(const Graph& graph, Index vertex) {
  const Span<const Index> neighbours = graph.neighbours(vertex);
  const Index least = std::max(kShortestLongRow, kContrastBefore * std::min(neighbours.size(), kLongestShortRow));
  return neighbours.size() <= kLongestShortRow && std::all_of(neighbours.begin(), neighbours.end(), [&](Index other) {
           return degreeIn(graph, other) >= least;
         });
}

/// No two of `first` are adjacent. `number` becomes each vertex's number in the rest, or kNone.
FirstEliminations eliminateFirst(const Graph& graph, Array<Index> first, Array<Index>& number, const ForkJoin& loops) {
  FirstEliminations result{std::move(first), {}, {}};
  number.assign(graph.size(), 0);
  for (const Index vertex : result.first) number[vertex] = kNone;
  result.original = indicesWhere(graph.size(), loops, [&](Index vertex) { return number[vertex] != kNone; });
  const Index size = sizeOf(result.original);
  for (Index k = 0; k < size; ++k) {
    number[result.original[k]] = k;
    if (!graph.weight.empty()) result.rest.weight.push_back(graph.weight[result.original[k]]);
  }

  const Offset tasks = std::min<Offset>(4 * loops.threads(), 1 + graph.start.back() / kLongRowEdgesPerTask);
  const auto grain = static_cast<Index>(size / tasks + 1);
  Array<Array<Index>> lists(ceilDiv(size, grain));
  result.rest.start.resize(size + 1);
  loops.forRanges(size, grain, [&](Index from, Index to) {
    Array<Index> seenBy(size, kNone);
    Array<Index> list;
    for (Index k = from; k < to; ++k) {
      const std::size_t before = list.size();
      const auto add = [&](Index other) {
        if (std::exchange(seenBy[other], k) != k) list.push_back(Index{other});
      };
      seenBy[k] = k;
      for (const Index neighbour : graph.neighbours(result.original[k])) {
        if (number[neighbour] != kNone) {
          add(number[neighbour]);
        } else {
          for (const Index beyond : graph.neighbours(neighbour)) add(number[beyond]);
        }
      }
      result.rest.start[k + 1] = static_cast<Offset>(list.size() - before);
    }
    lists[from / grain] = std::move(list);
  });
  std::partial_sum(result.rest.start.begin(), result.rest.start.end(), result.rest.start.begin());
  result.rest.adjacent.reserve(result.rest.start.back());
  for (const Array<Index>& list : lists)
    result.rest.adjacent.insert(result.rest.adjacent.end(), list.begin(), list.end());
  return result;
}

}  // namespace

Ordering FirstEliminations::followedBy(const Ordering& restOrdering, const Graph& graph, const ForkJoin& loops) const {
  const Index count = sizeOf(first);
  Ordering result{first, {Array<Index>(graph.size()), Array<Index>(graph.size())}, restOrdering.method};
  if (result.method == OrderingMethod::Natural) result.method = OrderingMethod::MinimumDegree;
  Array<Index> position(graph.size());
  for (Index k = 0; k < rest.size(); ++k) {
    const Index parent = restOrdering.tree.parent[k];
    result.order.push_back(original[restOrdering.order[k]]);
    position[result.order.back()] = count + k;
    result.tree.parent[count + k] = parent == kNone ? kNone : count + parent;
    result.tree.below[count + k] = restOrdering.tree.below[k];
  }
  loops.forRanges(count, kVerticesPerTask, [&](Index from, Index to) {
    for (Index k = from; k < to; ++k) {
      Index parent = graph.size();
      for (const Index neighbour : graph.neighbours(first[k])) {
        parent = std::min(parent, position[neighbour]);
        result.tree.below[k] += graph.weightOf(neighbour);
      }
      result.tree.parent[k] = parent == graph.size() ? kNone : parent;
    }
  });
  addUpColumns(graph, result.order, result.tree, loops);
  return result;
}

std::optional<FirstEliminations> findFirstEliminations(const Graph& graph, const ForkJoin& loops) {
  const auto areEnough = [&](const Array<Index>& vertices) {
    return sizeOf(vertices) > graph.size() / kVerticesPerElimination;
  };
  const auto goesFirst = [&](Index vertex) { return isShortAmongLong(graph, vertex); };
  if (graph.size() <= 2 * kShortestLongRow || !showsInSample(graph.size(), goesFirst)) return std::nullopt;
  Array<Index> first = indicesWhere(graph.size(), loops, goesFirst);
  if (!areEnough(first)) return std::nullopt;
  Array<Index> number;
  FirstEliminations result = eliminateFirst(graph, first, number, loops);

  // A row may have been long only by neighbours that are now gone. A vertex that would join several such rows stays.
  const auto joinsShortRows = [&](Index vertex) {
    const Span<const Index> neighbours = graph.neighbours(vertex);
    const Index least = std::min(kContrastAfter * neighbours.size(), result.rest.size() - 1);
    return neighbours.size() > 2 && std::any_of(neighbours.begin(), neighbours.end(), [&](Index other) {
             return degreeIn(result.rest, number[other]) < least;
           });
  };
  first.erase(std::remove_if(first.begin(), first.end(), joinsShortRows), first.end());
  if (first.size() == result.first.size()) return result;
  if (!areEnough(first)) return std::nullopt;
  return eliminateFirst(graph, std::move(first), number, loops);
}

}  // namespace dagchol

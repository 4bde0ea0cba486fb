// SPDX-License-Identifier: MPL-2.0
#include "graph/trunk.h"

#include <numeric>
#include <utility>

#include "graph/large_vector.h"
#include "graph/raw_array.h"

namespace dagchol {
namespace {

/// Vertices of the trunk whose edges one task reads, at least.
constexpr Index kTrunkVerticesPerTask = 512;

using EdgeList = Array<std::pair<Index, Index>>;

/// The graph of the trunk's vertices and the subtrees' roots, which are at `positions` of the order.
Graph contractSubtrees(const Graph& graph, const Array<Index>& order, const Array<Index>& rootOf,
                       const Array<Index>& positions, const ForkJoin& loops) {
  const Index size = sizeOf(positions);
  const SparseArray<Index> numberOf(graph.size());
  for (Index k = 0; k < size; ++k) numberOf[order[positions[k]]] = k;

  Graph result;
  result.weight.resize(size);
  const Index grain = std::max(kTrunkVerticesPerTask, size / (2 * loops.threads()));
  Array<EdgeList> edges(ceilDiv(size, grain));
  loops.forRanges(size, grain, [&](Index first, Index last) {
    Array<Index> seenBy(last, kNone);
    for (Index k = first; k < last; ++k) {
      const Index vertex = order[positions[k]];
      result.weight[k] = graph.weightOf(vertex);
      if (rootOf[vertex] != kNone) continue;
      // A subtree precedes all its neighbours, so every edge is met from its later end.
      for (const Index neighbour : graph.neighbours(vertex)) {
        const Index other = numberOf[rootOf[neighbour] == kNone ? neighbour : rootOf[neighbour]];
        if (other < k && std::exchange(seenBy[other], k) != k) edges[first / grain].emplace_back(other, k);
      }
    }
  });
  result.start.assign(size + 1, 0);
  for (const EdgeList& list : edges) {
    for (const auto& [earlier, later] : list) ++result.start[earlier], ++result.start[later];
  }
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  result.adjacent.resize(result.start.back());
  for (const EdgeList& list : edges) {
    for (const auto& [earlier, later] : list) {
      result.adjacent[--result.start[earlier]] = later;
      result.adjacent[--result.start[later]] = earlier;
    }
  }
  return result;
}

}  // namespace

void completeTrunk(const Graph& graph, const Array<Index>& order, const Array<Index>& rootOf, EliminationTree& tree,
                   const ForkJoin& loops) {
  const Array<Index> positions = indicesWhere(graph.size(), loops, [&](Index k) { return tree.parent[k] == kNone; });
  Array<Index> inOrder(positions.size());
  std::iota(inOrder.begin(), inOrder.end(), 0);
  const EliminationTree top = eliminationTree(contractSubtrees(graph, order, rootOf, positions, loops), inOrder);
  for (Index k = 0; k < sizeOf(positions); ++k) {
    tree.parent[positions[k]] = top.parent[k] == kNone ? kNone : positions[top.parent[k]];
    tree.below[positions[k]] = top.below[k];
  }
  addUpColumns(graph, order, tree, loops);
}

}  // namespace dagchol

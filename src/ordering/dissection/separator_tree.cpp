// SPDX-License-Identifier: MPL-2.0
#include "ordering/dissection/separator_tree.h"

#include <numeric>
#include <utility>

#include "graph/raw_array.h"

namespace dagchol {
namespace {

/// The graph of the separators' vertices and the subtrees' roots, which are at `positions` of the order.
Graph contractSubtrees(const Graph& graph, const std::vector<Index>& order, const std::vector<Index>& leafRoot,
                       const std::vector<Index>& positions) {
  const Index size = sizeOf(positions);
  const RawArray<Index> numberOf(graph.size());
  for (Index k = 0; k < size; ++k) numberOf[order[positions[k]]] = k;

  Graph result;
  result.start.assign(size + 1, 0);
  std::vector<std::pair<Index, Index>> edges;
  std::vector<Index> seenBy(size, kNone);
  for (Index k = 0; k < size; ++k) {
    const Index vertex = order[positions[k]];
    result.weight.push_back(graph.weightOf(vertex));
    if (leafRoot[vertex] != kNone) continue;
    // A subtree precedes all its neighbours, so every edge is met from its later end.
    for (const Index neighbour : graph.neighbours(vertex)) {
      const Index other = numberOf[leafRoot[neighbour] == kNone ? neighbour : leafRoot[neighbour]];
      if (other > k || std::exchange(seenBy[other], k) == k) continue;
      edges.emplace_back(other, k);
      ++result.start[other];
      ++result.start[k];
    }
  }
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  result.adjacent.resize(result.start.back());
  for (const auto& [earlier, later] : edges) {
    result.adjacent[--result.start[earlier]] = later;
    result.adjacent[--result.start[later]] = earlier;
  }
  return result;
}

}  // namespace

void completeTree(const Graph& graph, const std::vector<Index>& order, const std::vector<Index>& leafRoot,
                  EliminationTree& tree) {
  std::vector<Index> positions;
  for (Index position = 0; position < graph.size(); ++position) {
    if (tree.parent[position] == kNone) positions.push_back(position);
  }
  std::vector<Index> inOrder(positions.size());
  std::iota(inOrder.begin(), inOrder.end(), 0);
  const EliminationTree top = eliminationTree(contractSubtrees(graph, order, leafRoot, positions), inOrder);
  for (Index k = 0; k < sizeOf(positions); ++k) {
    tree.parent[positions[k]] = top.parent[k] == kNone ? kNone : positions[top.parent[k]];
    tree.below[positions[k]] = top.below[k];
  }
  addUpColumns(graph, order, tree);
}

}  // namespace dagchol

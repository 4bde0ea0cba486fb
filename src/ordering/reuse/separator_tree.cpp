// SPDX-License-Identifier: MPL-2.0
#include "ordering/reuse/separator_tree.h"

#include <algorithm>
#include <numeric>

#include "graph/elimination_tree.h"

namespace dagchol {
namespace {

/// Gives the unknowns whose node is kNone the earliest node of their neighbours, and returns them in that sequence.
Array<Index> attachNewUnknowns(const Graph& graph, Array<Index>& nodeOf) {
  Array<Index> added;
  for (Index unknown = 0; unknown < graph.size(); ++unknown) {
    if (nodeOf[unknown] == kNone) added.push_back(Index{unknown});
  }
  Array<Index> queue;
  const auto attach = [&](Index unknown) {
    if (nodeOf[unknown] != kNone) return;
    // As unsigned, kNone is later than any node.
    auto earliest = static_cast<std::uint32_t>(kNone);
    for (const Index neighbour : graph.neighbours(unknown))
      earliest = std::min<std::uint32_t>(earliest, nodeOf[neighbour]);
    nodeOf[unknown] = static_cast<Index>(earliest);
    if (nodeOf[unknown] != kNone) queue.push_back(unknown);
  };
  for (const Index unknown : added) attach(unknown);
  for (Index k = 0; k < sizeOf(queue); ++k) {
    for (const Index neighbour : graph.neighbours(queue[k])) attach(neighbour);
  }
  for (const Index unknown : added) {
    if (nodeOf[unknown] != kNone) continue;
    nodeOf[unknown] = 0;
    queue.push_back(unknown);
  }
  return queue;
}

}  // namespace

SeparatorTree separatorTreeOf(const Graph& graph, const Array<Index>& order) {
  const Index size = graph.size();
  const Array<Index> parent = eliminationTree(graph, order).parent;
  // The entry after the last is for the parent of all roots.
  const auto above = [&](Index k) { return parent[k] == kNone ? size : parent[k]; };
  Array<Index> descendants(size + 1, 1);
  for (Index k = 0; k < size; ++k) descendants[above(k)] += descendants[k];
  Array<Index> place(size + 1, size);
  Array<Index> unusedEnd(size + 1, size);
  Array<Index> atPlace(size);
  for (Index k = size - 1; k >= 0; --k) {
    unusedEnd[k] = place[k] = unusedEnd[above(k)] - 1;
    unusedEnd[above(k)] -= descendants[k];
    atPlace[place[k]] = k;
  }

  SeparatorTree tree{Array<Index>(size), {0}, {}};
  Array<Index> nodeOf(size + 1, kNone);
  for (const Index k : atPlace) {
    tree.order[place[k]] = order[k];
    nodeOf[k] = tree.nodes();
    if (parent[k] != kNone && descendants[parent[k]] == descendants[k] + 1) continue;
    tree.first.push_back(place[k] + 1);
    tree.parent.push_back(above(k));
  }
  for (Index& link : tree.parent) link = nodeOf[link];
  return tree;
}

SeparatorTree renumbered(const SeparatorTree& tree, const Array<Index>& successor, const Graph& graph) {
  Array<Index> nodeOf(graph.size(), kNone);
  for (Index node = 0; node < tree.nodes(); ++node) {
    for (Index k = tree.first[node]; k < tree.first[node + 1]; ++k) {
      if (successor[tree.order[k]] != kNone) nodeOf[successor[tree.order[k]]] = node;
    }
  }
  const Array<Index> added = attachNewUnknowns(graph, nodeOf);

  SeparatorTree result{Array<Index>(graph.size()), Array<Index>(tree.nodes() + 2, 0), tree.parent};
  for (const Index node : nodeOf) ++result.first[node + 2];
  std::partial_sum(result.first.begin(), result.first.end(), result.first.begin());
  const auto append = [&](Index unknown) { result.order[result.first[nodeOf[unknown] + 1]++] = unknown; };
  // From the inside of a new patch to its rim, which keeps the front short.
  std::for_each(added.rbegin(), added.rend(), append);
  for (const Index unknown : tree.order) {
    if (successor[unknown] != kNone) append(successor[unknown]);
  }
  result.first.pop_back();
  result.edits = tree.edits + sizeOf(added) + std::count(successor.begin(), successor.end(), kNone);
  return result;
}

}  // namespace dagchol

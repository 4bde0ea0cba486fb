// SPDX-License-Identifier: MPL-2.0
#include "graph/elimination_tree.h"

#include <algorithm>

#include "graph/raw_array.h"

namespace dagchol {
namespace {

/// The arrays of one computation, each with an entry for each position or vertex, in a single allocation.
struct Workspace {
  explicit Workspace(Offset size)
      : storage(7 * size),
        position(storage.data()),
        ancestor(position + size),
        selected(ancestor + size),
        first(selected + size),
        postorder(first + size),
        lastSeen(postorder + size),
        lastLeaf(lastSeen + size) {}

  RawArray<Index> storage;
  Index* position;
  /// Disjoint sets of positions.
  Index* ancestor;
  /// The neighbours of one vertex that a step needs. Selecting them first takes no unpredictable branch.
  Index* selected;
  /// The postorder number of a position's first descendant.
  Index* first;
  Index* postorder;
  /// For each row, the postorder number of its latest entry, and the latest leaf of its row subtree.
  Index* lastSeen;
  Index* lastLeaf;
};

/// Liu's algorithm with path compression.
void findParents(const Graph& graph, const std::vector<Index>& order, const Workspace& work, Index* parent) {
  for (Index row = 0; row < graph.size(); ++row) {
    Index count = 0;
    for (const Index neighbour : graph.neighbours(order[row])) {
      const Index column = work.position[neighbour];
      work.selected[count] = column;
      count += column < row;
    }
    work.ancestor[row] = row;
    for (Index k = 0; k < count; ++k) {
      for (Index column = work.selected[k]; column != row;) {
        const Index next = work.ancestor[column];
        work.ancestor[column] = row;
        if (next == column) parent[column] = row;
        column = next;
      }
    }
  }
}

/// Parents follow their children, so subtree sizes give a postorder without a search.
void findPostorder(Index size, const Index* parent, const Workspace& work) {
  Index* const descendants = work.lastSeen;
  Index* const unusedEnd = work.lastLeaf;
  std::fill_n(descendants, size, 1);
  for (Index k = 0; k < size; ++k) {
    if (parent[k] != kNone) descendants[parent[k]] += descendants[k];
  }
  Index rootsEnd = size;
  for (Index k = size - 1; k >= 0; --k) {
    Index& end = parent[k] == kNone ? rootsEnd : unusedEnd[parent[k]];
    unusedEnd[k] = end - 1;
    work.postorder[end - 1] = k;
    end -= descendants[k];
    work.first[k] = end;
  }
}

Index findSet(Index* ancestor, Index member) {
  while (ancestor[member] != member) member = ancestor[member] = ancestor[ancestor[member]];
  return member;
}

/// The method of Gilbert, Ng and Peyton. A row adds its weight at each leaf of its row subtree and takes it away where
/// that leaf's path meets the earlier ones, so that the sum over a column's subtree counts the row at most once.
void countBelow(const Graph& graph, const std::vector<Index>& order, const Workspace& work, EliminationTree& tree) {
  const Index size = graph.size();
  for (Index k = 0; k < size; ++k) {
    work.ancestor[k] = work.lastLeaf[k] = k;
    work.lastSeen[k] = kNone;
  }
  Index* const below = tree.below.data();
  for (Index step = 0; step < size; ++step) {
    const Index column = work.postorder[step];
    const Index first = work.first[column];
    Index count = 0;
    for (const Index neighbour : graph.neighbours(order[column])) {
      const Index row = work.position[neighbour];
      work.selected[count] = neighbour;
      count += static_cast<int>(row > column) & static_cast<int>(work.lastSeen[row] < first);
      work.lastSeen[row] = step;
    }
    for (Index k = 0; k < count; ++k) {
      const Index row = work.position[work.selected[k]];
      const Index weight = graph.weightOf(work.selected[k]);
      below[findSet(work.ancestor, work.lastLeaf[row])] -= weight;
      below[column] += weight;
      work.lastLeaf[row] = column;
    }
    if (tree.parent[column] == kNone) continue;
    work.ancestor[column] = tree.parent[column];
    below[tree.parent[column]] += below[column];
  }
}

}  // namespace

void addUpColumns(const Graph& graph, const std::vector<Index>& order, EliminationTree& tree) {
  Offset nonZeros = 0;
  double flops = 0;
  for (Index k = 0; k < graph.size(); ++k) {
    const Offset longest = Offset{tree.below[k]} + graph.weightOf(order[k]);
    for (Offset count = tree.below[k] + 1; count <= longest; ++count) {
      nonZeros += count;
      flops += static_cast<double>(count * count);
    }
  }
  tree.nonZeros = nonZeros;
  tree.flops = flops;
}

EliminationTree eliminationTree(const Graph& graph, const std::vector<Index>& order) {
  const Index size = graph.size();
  const Workspace work(size);
  for (Index k = 0; k < size; ++k) work.position[order[k]] = k;

  EliminationTree tree;
  tree.parent.assign(size, kNone);
  tree.below.assign(size, 0);
  findParents(graph, order, work, tree.parent.data());
  findPostorder(size, tree.parent.data(), work);
  countBelow(graph, order, work, tree);
  addUpColumns(graph, order, tree);
  return tree;
}

}  // namespace dagchol

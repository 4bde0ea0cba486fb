// SPDX-License-Identifier: MPL-2.0
#include "graph/elimination_tree.h"

#include <algorithm>
#include <tuple>

#include "graph/large_vector.h"
#include "graph/raw_array.h"
#include "graph/trunk.h"

namespace dagchol {
namespace {

/// For a row of L: the postorder number of its latest entry, and the latest leaf of its row subtree.
struct RowState {
  Index lastSeen;
  Index lastLeaf;
};

/// Finds the parents and the counts in one branch. Its own arrays are indexed from the branch's first position, and
/// the entry after the last stands for all that is outside.
class BranchCounter {
 public:
  /// `rows` is indexed by position. Its entries for the trunk must refer to nothing in this branch or after it.
  BranchCounter(const Graph& graph, const Array<Index>& order, const Index* position, Branch branch, RowState* rows)
      : m_graph(graph),
        m_vertices(order.data() + branch.first),
        m_position(position),
        m_offset(branch.first),
        m_size(branch.end - branch.first),
        m_rows(rows),
        m_storage(5 * (Offset{m_size} + 1)),
        m_parent(m_storage.data()),
        m_below(m_parent + m_size + 1),
        m_ancestor(m_below + m_size + 1),
        m_first(m_ancestor + m_size + 1),
        m_postorder(m_first + m_size + 1) {}

  void run(EliminationTree& tree) {
    findParents();
    findPostorder();
    countBelow();
    for (Index k = 0; k < m_size; ++k)
      tree.parent[m_offset + k] = m_parent[k] == m_size ? kNone : m_offset + m_parent[k];
    std::copy_n(m_below, m_size, tree.below.begin() + m_offset);
  }

 private:
  /// Liu's algorithm with path compression.
  void findParents() {
    Index* const selected = m_first;
    Index* const ancestor = m_ancestor;
    Index* const parent = m_parent;
    const Index* const position = m_position;
    Index longest = 0;
    for (Index row = 0, size = m_size, offset = m_offset; row < size; ++row) {
      // Selecting the neighbours first takes no unpredictable branch.
      Index count = 0;
      const Span<const Index> neighbours = m_graph.neighbours(m_vertices[row]);
      longest = std::max(longest, neighbours.size());
      for (const Index neighbour : neighbours) {
        const Index column = position[neighbour] - offset;
        selected[count] = column;
        count += column < row;
      }
      ancestor[row] = row;
      parent[row] = size;
      for (Index k = 0; k < count; ++k) {
        for (Index column = selected[k]; column != row;) {
          const Index next = ancestor[column];
          ancestor[column] = row;
          if (next == column) parent[column] = row;
          column = next;
        }
      }
    }
    m_longestList = longest;
  }

  /// Parents follow their children, so subtree sizes give a postorder without a search.
  void findPostorder() {
    const Index size = m_size;
    Index* const descendants = m_below;
    Index* const unusedEnd = m_ancestor;
    std::fill_n(descendants, size + 1, 1);
    for (Index k = 0; k < size; ++k) descendants[m_parent[k]] += descendants[k];
    unusedEnd[size] = size;
    for (Index k = size - 1; k >= 0; --k) {
      const Index end = unusedEnd[m_parent[k]];
      unusedEnd[k] = end - 1;
      m_postorder[end - 1] = k;
      m_first[k] = unusedEnd[m_parent[k]] = end - descendants[k];
    }
  }

  Index findSet(Index member) const {
    while (m_ancestor[member] != member) member = m_ancestor[member] = m_ancestor[m_ancestor[member]];
    return member;
  }

  /// The method of Gilbert, Ng and Peyton. A row adds its weight at each leaf of its row subtree and takes it away
  /// where that leaf's path meets the earlier ones, so that the sum over a column's subtree counts the row at most
  /// once.
  void countBelow() {
    const Index size = m_size;
    const Index offset = m_offset;
    const Index* const position = m_position;
    RowState* const rows = m_rows;
    Index* const below = m_below;
    const RawArray<Index> selected(m_longestList + 1);
    std::fill_n(below, size + 1, 0);
    for (Index k = 0; k <= size; ++k) m_ancestor[k] = k;
    for (Index k = offset; k < offset + size; ++k) rows[k] = {kNone, k};
    for (Index step = 0; step < size; ++step) {
      const Index column = m_postorder[step];
      const Index first = offset + m_first[column];
      Index count = 0;
      for (const Index neighbour : m_graph.neighbours(m_vertices[column])) {
        const Index row = position[neighbour];
        selected[count] = neighbour;
        count += static_cast<int>(row > offset + column) & static_cast<int>(rows[row].lastSeen < first);
        rows[row].lastSeen = offset + step;
      }
      for (Index k = 0; k < count; ++k) {
        Index& lastLeaf = rows[position[selected[k]]].lastLeaf;
        const Index weight = m_graph.weightOf(selected[k]);
        below[findSet(static_cast<Index>(std::min<std::uint32_t>(lastLeaf - offset, size)))] -= weight;
        below[column] += weight;
        lastLeaf = offset + column;
      }
      m_ancestor[column] = m_parent[column];
      below[m_parent[column]] += below[column];
      below[size] = 0;
    }
  }

  const Graph& m_graph;
  const Index* m_vertices;
  const Index* m_position;
  Index m_offset;
  Index m_size;
  Index m_longestList = 0;
  RowState* m_rows;
  RawArray<Index> m_storage;
  Index* m_parent;
  Index* m_below;
  /// Disjoint sets of positions.
  Index* m_ancestor;
  /// The postorder number of a position's first descendant.
  Index* m_first;
  Index* m_postorder;
};

}  // namespace

void addUpColumns(const Graph& graph, const Array<Index>& order, EliminationTree& tree, const ForkJoin& loops) {
  const auto sumOver = [&](Index first, Index last) {
    std::pair<Offset, double> sum{0, 0};
    for (Index k = first; k < last; ++k) {
      const Offset longest = Offset{tree.below[k]} + graph.weightOf(order[k]);
      for (Offset count = tree.below[k] + 1; count <= longest; ++count) {
        sum.first += count;
        sum.second += static_cast<double>(count * count);
      }
    }
    return sum;
  };
  if (graph.size() <= kVerticesPerTask) {
    std::tie(tree.nonZeros, tree.flops) = sumOver(0, graph.size());
    return;
  }
  Array<std::pair<Offset, double>> sums(ceilDiv(graph.size(), kVerticesPerTask));
  loops.forRanges(graph.size(), kVerticesPerTask,
                  [&](Index first, Index last) { sums[first / kVerticesPerTask] = sumOver(first, last); });
  tree.nonZeros = 0;
  tree.flops = 0;
  for (const auto& [nonZeros, flops] : sums) {
    tree.nonZeros += nonZeros;
    tree.flops += flops;
  }
}

EliminationTree eliminationTree(const Graph& graph, const Array<Index>& order) {
  const Index size = graph.size();
  const RawArray<RowState> rows(size);
  EliminationTree tree{Array<Index>(size), Array<Index>(size)};
  BranchCounter(graph, order, inversePermutation(order).data(), {0, size}, rows.data()).run(tree);
  addUpColumns(graph, order, tree);
  return tree;
}

EliminationTree eliminationTree(const Graph& graph, const Array<Index>& order, Branches branches,
                                const ForkJoin& loops) {
  if (branches.size() < 2) return eliminationTree(graph, order);
  const Index size = graph.size();
  const Array<Index> position = inversePermutation(order, loops);
  EliminationTree tree;
  Array<Index> rootOf;
  assignLarge(tree.parent, size, loops, kNone);
  assignLarge(tree.below, size, loops);
  assignLarge(rootOf, size, loops, kNone);
  forRunsOf(branches, loops, [&](Span<const Branch> run) {
    const SparseArray<RowState> rows(size);
    for (const Branch* branch = run.begin(); branch != branches.data() + branches.size(); ++branch) {
      const Index trunkEnd = branch == &branches.back() ? size : branch[1].first;
      std::fill(rows.data() + branch->end, rows.data() + trunkEnd, RowState{kNone, kNone});
    }
    for (const Branch& branch : run) {
      BranchCounter(graph, order, position.data(), branch, rows.data()).run(tree);
      for (Index k = branch.end - 1; k >= branch.first; --k) {
        rootOf[order[k]] = tree.parent[k] == kNone ? order[k] : rootOf[order[tree.parent[k]]];
      }
    }
  });
  completeTrunk(graph, order, rootOf, tree, loops);
  tree.branches = std::move(branches);
  return tree;
}

}  // namespace dagchol

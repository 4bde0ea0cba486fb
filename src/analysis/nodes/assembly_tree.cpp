// SPDX-License-Identifier: MPL-2.0
#include "analysis/nodes/assembly_tree.h"

#include <numeric>

#include "analysis/nodes/child_order.h"
#include "graph/large_vector.h"
#include "graph/raw_array.h"

namespace dagchol {
namespace {

/// Shorter supernodes fit in a strip or two, whatever the order of their columns.
constexpr Index kSmallestSortedSupernode = 6;

/// Lists each node's children, ascending, under the number of nodes for the roots.
void groupByParent(const Array<Index>& parent, Array<Index>& start, Array<Index>& list) {
  const Index nodes = sizeOf(parent);
  start.assign(nodes + Offset{3}, 0);
  list.resize(nodes);
  for (const Index above : parent) ++start[(above == kNone ? nodes : above) + 2];
  std::partial_sum(start.begin(), start.end(), start.begin());
  for (Index node = 0; node < nodes; ++node) list[start[(parent[node] == kNone ? nodes : parent[node]) + 1]++] = node;
  start.pop_back();
}

/// A postorder of a forest in which parents follow their children. As in MA87, the child with most rows comes first.
Array<Index> postorderNumbers(const Array<Index>& parent, const Array<Index>& below) {
  const Index nodes = sizeOf(parent);
  Array<Index> start;
  Array<Index> children;
  groupByParent(parent, start, children);
  Array<Index> descendants(nodes, 1);
  for (Index node = 0; node < nodes; ++node) {
    if (parent[node] != kNone) descendants[parent[node]] += descendants[node];
  }
  Array<Index> number(nodes + Offset{1}, nodes);
  for (Index node = nodes; node >= 0; --node) {
    sortByRows({children.data() + start[node], children.data() + start[node + 1]}, below.data());
    Index end = number[node];
    for (Index k = start[node + 1] - 1; k >= start[node]; --k) {
      number[children[k]] = end - 1;
      end -= descendants[children[k]];
    }
  }
  number.pop_back();
  return number;
}

/// Sorts the columns of a supernode by their earliest neighbour, so that the rows of each descendant come in runs. The
/// first column stays, since it is the one known to have the whole structure: no column count changes. Those
/// that stay late go last, in their own order.
void sortSupernode(const Graph& graph, const Array<char>& staysLate, Index first, Index last, VertexOrder& order) {
  // The neighbour's place above the vertex.
  Array<Offset> keyed(last - first - 1);
  for (Index k = first + 1; k < last; ++k) {
    Index earliest = k;
    for (const Index neighbour : graph.neighbours(order.vertices[k]))
      earliest = std::min(earliest, order.place[neighbour]);
    if (!staysLate.empty() && staysLate[order.vertices[k]]) earliest = last + (k - first);
    keyed[k - first - 1] = Offset{earliest} << 32 | order.vertices[k];
  }
  std::sort(keyed.begin(), keyed.end());
  for (Index k = first + 1; k < last; ++k) {
    order.vertices[k] = static_cast<Index>(keyed[k - first - 1]);
    order.place[order.vertices[k]] = k;
  }
}

/// Places the vertices node by node and, within a node, supernode by supernode.
void placeVertices(const PivotOrder& order, const Amalgamation& groups, const Index* nodeAt, Index nodes,
                   VertexOrder& result, const ForkJoin& loops) {
  const Index size = sizeOf(groups.node);
  const TreeSweep sweep(groups.node, order.ordering.tree.branches, loops);
  Array<Index> length;
  assignLarge(length, size, loops);
  result.first.assign(nodes + Offset{1}, 0);
  sweep.upward([&](Index k) {
    ++length[groups.supernode[k]];
    ++result.first[nodeAt[groups.node[k]] + 1];
  });
  std::partial_sum(result.first.begin(), result.first.end(), result.first.begin());

  Array<Index> unusedEnd(result.first.begin() + 1, result.first.end());
  const RawArray<Index> lowest(size);
  result.vertices.resizeUnset(size);
  result.place.resizeUnset(size);
  sweep.downward([&](Index k) {
    if (groups.supernode[k] == k) lowest[k] = (unusedEnd[nodeAt[groups.node[k]]] -= length[k]) + length[k];
    const Index place = --lowest[groups.supernode[k]];
    result.vertices[place] = order.ordering.order[k];
    result.place[order.ordering.order[k]] = place;
  });
  if (order.fixed) return;
  sweep.upward([&](Index k) {
    if (length[k] < kSmallestSortedSupernode || k >= size - order.schurSize) return;
    sortSupernode(order.merged.graph, order.staysLate, lowest[k], lowest[k] + length[k], result);
  });
}

void listUnknowns(const PivotOrder& order, const VertexOrder& vertexOrder, AssemblyTree& tree, const ForkJoin& loops) {
  if (order.merged.members.empty()) {
    generateLarge(tree.order, sizeOf(vertexOrder.vertices), loops, [&](Index k) { return vertexOrder.vertices[k]; });
    tree.first = vertexOrder.first;
    return;
  }
  tree.order.resizeUnset(order.merged.members.size());
  tree.first.assign(tree.nodes() + Offset{1}, 0);
  Index position = 0;
  for (Index node = 0; node < tree.nodes(); ++node) {
    for (Index k = vertexOrder.first[node]; k < vertexOrder.first[node + 1]; ++k) {
      order.forEachUnknown(vertexOrder.vertices[k], [&](Index unknown) { tree.order[position++] = unknown; });
    }
    tree.first[node + 1] = position;
  }
}

}  // namespace

AssemblyTree arrangeNodes(const PivotOrder& order, const Amalgamation& groups, VertexOrder& vertexOrder,
                          const ForkJoin& loops) {
  const EliminationTree& etree = order.ordering.tree;
  const Array<Index> tops = indicesWhere(sizeOf(groups.node), loops, [&](Index k) { return groups.node[k] == k; });
  const Index nodes = sizeOf(tops);
  const RawArray<Index> nodeAt(groups.node.size());
  Array<Index> parent(nodes);
  Array<Index> below(nodes);
  loops.forRanges(nodes, kVerticesPerTask, [&](Index first, Index last) {
    for (Index node = first; node < last; ++node) nodeAt[tops[node]] = node;
  });
  loops.forRanges(nodes, kVerticesPerTask, [&](Index first, Index last) {
    for (Index node = first; node < last; ++node) {
      const Index above = etree.parent[tops[node]];
      parent[node] = above == kNone ? kNone : nodeAt[groups.node[above]];
      below[node] = etree.below[tops[node]];
    }
  });

  const Array<Index> number = postorderNumbers(parent, below);
  AssemblyTree tree;
  tree.parent.resize(nodes);
  tree.rowStart.assign(nodes + Offset{1}, 0);
  for (Index node = 0; node < nodes; ++node) {
    nodeAt[tops[node]] = number[node];
    tree.parent[number[node]] = parent[node] == kNone ? kNone : number[parent[node]];
    tree.rowStart[number[node] + 1] = below[node];
  }
  std::partial_sum(tree.rowStart.begin(), tree.rowStart.end(), tree.rowStart.begin());
  if (order.schurSize > 0) tree.schurNode = nodes - 1;
  loops.forEach(2, [&](Index part) {
    part == 0 ? placeVertices(order, groups, nodeAt.data(), nodes, vertexOrder, loops) : listChildren(tree);
  });
  listUnknowns(order, vertexOrder, tree, loops);
  return tree;
}

void listChildren(AssemblyTree& tree) { groupByParent(tree.parent, tree.childStart, tree.childList); }

}  // namespace dagchol

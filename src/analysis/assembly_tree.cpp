// SPDX-License-Identifier: MPL-2.0
#include "analysis/assembly_tree.h"

#include <numeric>

#include "support/huge_pages.h"

namespace dagchol {
namespace {

/// Shorter supernodes fit in a strip or two, whatever the order of their columns.
constexpr Index kSmallestSortedSupernode = 6;

/// Lists each node's children, ascending, under the number of nodes for the roots.
void listChildren(const std::vector<Index>& parent, std::vector<Index>& start, std::vector<Index>& list) {
  const Index nodes = sizeOf(parent);
  start.assign(nodes + Offset{3}, 0);
  list.resize(nodes);
  for (const Index above : parent) ++start[(above == kNone ? nodes : above) + 2];
  std::partial_sum(start.begin(), start.end(), start.begin());
  for (Index node = 0; node < nodes; ++node) list[start[(parent[node] == kNone ? nodes : parent[node]) + 1]++] = node;
  start.pop_back();
}

/// A postorder of a forest in which parents follow their children. As in MA87, the child with most rows comes first.
std::vector<Index> postorderNumbers(const std::vector<Index>& parent, const std::vector<Index>& below) {
  const Index nodes = sizeOf(parent);
  std::vector<Index> start;
  std::vector<Index> children;
  listChildren(parent, start, children);
  std::vector<Index> descendants(nodes, 1);
  for (Index node = 0; node < nodes; ++node) {
    if (parent[node] != kNone) descendants[parent[node]] += descendants[node];
  }
  std::vector<Index> number(nodes + Offset{1}, nodes);
  for (Index node = nodes; node >= 0; --node) {
    std::sort(children.begin() + start[node], children.begin() + start[node + 1],
              [&](Index a, Index b) { return below[a] != below[b] ? below[a] > below[b] : a < b; });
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
/// first column stays, since it is the one known to have the whole structure: no column count changes.
void sortSupernode(const Graph& graph, Index first, Index last, VertexOrder& order,
                   std::vector<std::pair<Index, Index>>& keyed) {
  keyed.clear();
  for (Index k = first + 1; k < last; ++k) {
    Index earliest = k;
    for (const Index neighbour : graph.neighbours(order.vertices[k]))
      earliest = std::min(earliest, order.place[neighbour]);
    keyed.emplace_back(earliest, order.vertices[k]);
  }
  std::sort(keyed.begin(), keyed.end());
  for (Index k = first + 1; k < last; ++k) {
    order.vertices[k] = keyed[k - first - 1].second;
    order.place[order.vertices[k]] = k;
  }
}

/// Places the vertices node by node and, within a node, supernode by supernode.
void placeVertices(const PivotOrder& order, const Amalgamation& groups, const std::vector<Index>& nodeAt,
                   VertexOrder& result) {
  const Index size = sizeOf(groups.node);
  std::vector<Index> next(size, 0);
  for (Index k = 0; k < size; ++k) ++next[groups.supernode[k]];
  std::vector<Index> cursor(result.first);
  std::vector<std::pair<Index, Index>> toSort;
  for (Index k = 0; k < size; ++k) {
    if (groups.supernode[k] != k) continue;
    const Index length = next[k];
    next[k] = cursor[nodeAt[groups.node[k]]];
    cursor[nodeAt[groups.node[k]]] += length;
    if (!order.fixed && length >= kSmallestSortedSupernode && k < size - order.schurSize) {
      toSort.emplace_back(next[k], next[k] + length);
    }
  }
  result.vertices.resize(size);
  result.place.resize(size);
  for (Index k = 0; k < size; ++k) {
    const Index place = next[groups.supernode[k]]++;
    result.vertices[place] = order.ordering.order[k];
    result.place[order.ordering.order[k]] = place;
  }
  std::vector<std::pair<Index, Index>> keyed;
  for (const auto& [first, last] : toSort) sortSupernode(order.merged.graph, first, last, result, keyed);
}

}  // namespace

AssemblyTree arrangeNodes(const PivotOrder& order, const Amalgamation& groups, VertexOrder& vertexOrder) {
  const EliminationTree& etree = order.ordering.tree;
  const Index size = sizeOf(groups.node);
  std::vector<Index> nodeAt(size, kNone);
  std::vector<Index> tops;
  for (Index k = 0; k < size; ++k) {
    if (groups.node[k] != k) continue;
    nodeAt[k] = sizeOf(tops);
    tops.push_back(k);
  }
  const Index nodes = sizeOf(tops);
  std::vector<Index> parent(nodes);
  std::vector<Index> below(nodes);
  for (Index node = 0; node < nodes; ++node) {
    const Index above = etree.parent[tops[node]];
    parent[node] = above == kNone ? kNone : nodeAt[groups.node[above]];
    below[node] = etree.below[tops[node]];
  }

  const std::vector<Index> number = postorderNumbers(parent, below);
  AssemblyTree tree;
  tree.parent.resize(nodes);
  tree.rowStart.assign(nodes + Offset{1}, 0);
  for (Index node = 0; node < nodes; ++node) {
    nodeAt[tops[node]] = number[node];
    tree.parent[number[node]] = parent[node] == kNone ? kNone : number[parent[node]];
    tree.rowStart[number[node] + 1] = below[node];
  }
  std::partial_sum(tree.rowStart.begin(), tree.rowStart.end(), tree.rowStart.begin());
  listChildren(tree.parent, tree.childStart, tree.childList);
  if (order.schurSize > 0) tree.schurNode = nodes - 1;

  vertexOrder.first.assign(nodes + Offset{1}, 0);
  for (Index k = 0; k < size; ++k) ++vertexOrder.first[nodeAt[groups.node[k]] + 1];
  std::partial_sum(vertexOrder.first.begin(), vertexOrder.first.end(), vertexOrder.first.begin());
  placeVertices(order, groups, nodeAt, vertexOrder);

  tree.first.assign(nodes + Offset{1}, 0);
  tree.order.reserve(std::max<std::size_t>(size, order.merged.members.size()));
  for (Index node = 0; node < nodes; ++node) {
    for (Index k = vertexOrder.first[node]; k < vertexOrder.first[node + 1]; ++k) {
      order.forEachUnknown(vertexOrder.vertices[k], [&](Index unknown) { tree.order.push_back(unknown); });
    }
    tree.first[node + 1] = tree.size();
  }
  return tree;
}

void listRows(AssemblyTree& tree, const PivotOrder& order, const VertexOrder& vertexOrder, Index stripHeight) {
  struct Progress {
    Offset next;
    Index parent;
    /// The last vertex that was listed, and its first row in the nodal matrix.
    Index vertex;
    Index row;
    Index nextRow;
  };
  const Graph& graph = order.merged.graph;
  std::vector<Progress> progress(tree.nodes());
  std::vector<Index> nodeOfVertex(graph.size());
  for (Index node = 0; node < tree.nodes(); ++node) {
    progress[node] = {tree.rowStart[node], tree.parent[node], kNone, 0, roundUp(tree.own(node), stripHeight)};
    for (Index k = vertexOrder.first[node]; k < vertexOrder.first[node + 1]; ++k) {
      nodeOfVertex[vertexOrder.vertices[k]] = node;
    }
  }
  resizeLarge(tree.rowList, tree.rowStart.back());
  resizeLarge(tree.relativeList, tree.rowStart.back());

  // A vertex is a row of every node on the paths from its earlier neighbours. Taken in order, they leave rows sorted.
  Index position = 0;
  for (const Index vertex : vertexOrder.vertices) {
    const Index home = nodeOfVertex[vertex];
    const Index weight = graph.weightOf(vertex);
    progress[home].vertex = vertex;
    progress[home].row = position - tree.first[home];
    for (const Index neighbour : graph.neighbours(vertex)) {
      Index node = nodeOfVertex[neighbour];
      while (node < home && progress[node].vertex != vertex) {
        Progress& at = progress[node];
        const Progress& above = progress[at.parent];
        const Index relative = above.vertex == vertex ? above.row : above.nextRow;
        for (Index k = 0; k < weight; ++k, ++at.next) {
          tree.rowList[at.next] = position + k;
          tree.relativeList[at.next] = relative + k;
        }
        at.vertex = vertex;
        at.row = at.nextRow;
        at.nextRow += weight;
        node = at.parent;
      }
    }
    position += weight;
  }
}

void linkNodes(AssemblyTree& tree, Index stripHeight) {
  listChildren(tree.parent, tree.childStart, tree.childList);
  resizeLarge(tree.relativeList, tree.rowList.size());
  std::vector<Index> local(tree.size());
  for (Index node = 0; node < tree.nodes(); ++node) {
    std::iota(local.begin() + tree.first[node], local.begin() + tree.first[node + 1], 0);
    const Index firstBelow = roundUp(tree.own(node), stripHeight);
    for (Index k = 0; k < tree.below(node); ++k) local[tree.rows(node)[k]] = firstBelow + k;
    for (const Index child : tree.children(node)) {
      for (Offset k = tree.rowStart[child]; k < tree.rowStart[child + 1]; ++k) {
        tree.relativeList[k] = local[tree.rowList[k]];
      }
    }
  }
}

}  // namespace dagchol

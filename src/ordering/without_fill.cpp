// SPDX-License-Identifier: MPL-2.0
#include "ordering/without_fill.h"

#include <numeric>

#include "graph/raw_array.h"

namespace dagchol {
namespace {

/// The test of Tarjan and Yannakakis: there is no fill if each row holds the parent of every column that it holds.
std::optional<Ordering> givenOrder(const Graph& graph) {
  const Index size = graph.size();
  const RawArray<Index> storage(3 * static_cast<Offset>(size));
  Index* const parent = storage.data();
  Index* const below = parent + size;
  Index* const lastRow = below + size;
  for (Index row = 0; row < size; ++row) {
    parent[row] = kNone;
    below[row] = 0;
    lastRow[row] = row;
    for (const Index column : graph.neighbours(row)) {
      if (column > row) continue;
      lastRow[column] = row;
      below[column] += graph.weightOf(row);
      if (parent[column] == kNone) parent[column] = row;
    }
    for (const Index column : graph.neighbours(row)) {
      if (column < row && lastRow[parent[column]] != row) return std::nullopt;
    }
  }
  Ordering result;
  result.order.resize(size);
  std::iota(result.order.begin(), result.order.end(), 0);
  result.tree.parent.assign(parent, parent + size);
  result.tree.below.assign(below, below + size);
  return result;
}

/// Removes leaves first come, first served, which ends at the centre of each tree and so gives the least height.
std::optional<Ordering> leavesFirst(const Graph& graph) {
  const Index size = graph.size();
  if (graph.start.back() / 2 >= size) return std::nullopt;
  struct Vertex {
    Index degree;
    /// The exclusive or of the remaining neighbours: at a leaf, the only one.
    Index neighbours;
    Index position;
  };
  const RawArray<Vertex> vertices(size);
  Ordering result;
  result.method = OrderingMethod::MinimumDegree;
  result.order.reserve(size);
  const auto enqueue = [&](Index vertex) {
    vertices[vertex].position = sizeOf(result.order);
    result.order.push_back(vertex);
  };
  for (Index vertex = 0; vertex < size; ++vertex) {
    vertices[vertex] = {graph.neighbours(vertex).size(), 0, kNone};
    for (const Index neighbour : graph.neighbours(vertex)) vertices[vertex].neighbours ^= neighbour;
    if (vertices[vertex].degree <= 1) enqueue(vertex);
  }
  for (Index k = 0; k < sizeOf(result.order); ++k) {
    const Vertex& leaf = vertices[result.order[k]];
    if (leaf.degree == 0) continue;
    vertices[leaf.neighbours].neighbours ^= result.order[k];
    if (--vertices[leaf.neighbours].degree == 1) enqueue(leaf.neighbours);
  }
  if (sizeOf(result.order) < size) return std::nullopt;

  result.tree.parent.resize(size);
  result.tree.below.resize(size);
  for (Index k = 0; k < size; ++k) {
    const Vertex& leaf = vertices[result.order[k]];
    result.tree.parent[k] = leaf.degree == 0 ? kNone : vertices[leaf.neighbours].position;
    result.tree.below[k] = leaf.degree == 0 ? 0 : graph.weightOf(leaf.neighbours);
  }
  return result;
}

}  // namespace

std::optional<Ordering> orderWithoutFill(const Graph& graph) {
  std::optional<Ordering> result = givenOrder(graph);
  if (!result) result = leavesFirst(graph);
  if (result) addUpColumns(graph, result->order, result->tree);
  return result;
}

}  // namespace dagchol

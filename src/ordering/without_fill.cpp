// SPDX-License-Identifier: MPL-2.0
#include "ordering/without_fill.h"

#include "graph/raw_array.h"

namespace dagchol {
namespace {

/// A second branch is sought from this mean length of a row and this many entries on. A smaller factor has one thread.
constexpr double kShortestTwistedRows = 24;
constexpr double kFewestTwistedEntries = 1e5;

/// `turned` leads from a vertex to its position, and back. The test is that of Tarjan and Yannakakis: there is no fill
/// if each row holds the parent of every column that it holds.
template <class Turned>
std::optional<Ordering> ifWithoutFill(const Graph& graph, const Turned& turned) {
  const Index size = graph.size();
  const SparseArray<Index> storage(3 * static_cast<Offset>(size));
  Index* const parent = storage.data();
  Index* const below = parent + size;
  Index* const lastRow = below + size;
  for (Index row = 0; row < size; ++row) {
    parent[row] = kNone;
    below[row] = 0;
    lastRow[row] = row;
    const Index weight = graph.weightOf(turned(row));
    for (const Index neighbour : graph.neighbours(turned(row))) {
      const Index column = turned(neighbour);
      if (column > row) continue;
      lastRow[column] = row;
      below[column] += weight;
      if (parent[column] == kNone) parent[column] = row;
    }
    for (const Index neighbour : graph.neighbours(turned(row))) {
      if (turned(neighbour) < row && lastRow[parent[turned(neighbour)]] != row) return std::nullopt;
    }
  }
  Ordering result;
  result.order.resize(size);
  for (Index k = 0; k < size; ++k) result.order[k] = turned(k);
  result.tree.parent.assign(parent, parent + size);
  result.tree.below.assign(below, below + size);
  return result;
}

/// Judges the weights by one vertex, so as to read nothing of a graph that has fill.
bool deservesTwoBranches(const Graph& graph) {
  // The two halves of a clique are no branches.
  if (graph.size() == 0 || graph.neighbours(graph.size() / 2).size() > graph.size() / 4) return false;
  const double weight = graph.weightOf(graph.size() / 2);
  const double row = weight * (1 + graph.neighbours(graph.size() / 2).size());
  return row >= kShortestTwistedRows && row * weight * graph.size() >= kFewestTwistedEntries;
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
  std::optional<Ordering> result;
  const auto towardsMiddle = [size = graph.size()](Index k) { return k < size / 2 ? k : size - 1 - (k - size / 2); };
  if (deservesTwoBranches(graph)) result = ifWithoutFill(graph, towardsMiddle);
  if (result) result->method = OrderingMethod::MinimumDegree;
  if (!result) result = ifWithoutFill(graph, [](Index k) { return k; });
  if (!result) result = leavesFirst(graph);
  if (result) addUpColumns(graph, result->order, result->tree);
  return result;
}

}  // namespace dagchol

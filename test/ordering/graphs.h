// SPDX-License-Identifier: MPL-2.0
// Graphs for the tests of the orderings.
#pragma once

#include <algorithm>
#include <numeric>
#include <random>
#include <string>
#include <utility>

#include "ordering/ordering.h"

namespace dagchol::test {

using Edges = Array<std::pair<Index, Index>>;

/// Drops loops and repeated edges.
inline Graph graphOf(Index size, const Edges& edges) {
  Array<Array<Index>> lists(size);
  for (const auto& [from, to] : edges) {
    if (from == to) continue;
    lists[from].push_back(to);
    lists[to].push_back(from);
  }
  Graph graph;
  for (Array<Index>& list : lists) {
    std::sort(list.begin(), list.end());
    graph.adjacent.insert(graph.adjacent.end(), list.begin(), std::unique(list.begin(), list.end()));
    graph.start.push_back(sizeOf(graph.adjacent));
  }
  return graph;
}

inline Index randomBelow(std::mt19937& random, Index bound) { return static_cast<Index>(random() % bound); }

inline Array<Index> identityOrder(Index size) {
  Array<Index> order(size);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

inline Edges gridEdges(Index width, Index height, Index depth) {
  Edges edges;
  for (Index vertex = 0; vertex < width * height * depth; ++vertex) {
    if (vertex % width > 0) edges.emplace_back(vertex, vertex - 1);
    if (vertex / width % height > 0) edges.emplace_back(vertex, vertex - width);
    if (vertex >= width * height) edges.emplace_back(vertex, vertex - width * height);
  }
  return edges;
}

inline Graph gridGraph(Index width, Index height, Index depth = 1) {
  return graphOf(width * height * depth, gridEdges(width, height, depth));
}

/// A square grid with a diagonal of random direction in each cell.
inline Graph triangleMesh(Index side, std::mt19937& random) {
  Edges edges = gridEdges(side, side, 1);
  for (Index vertex = side; vertex < side * side; ++vertex) {
    const Index flip = randomBelow(random, 2);
    if (vertex % side > 0) edges.emplace_back(vertex - flip, vertex - side - 1 + flip);
  }
  return graphOf(side * side, edges);
}

/// Each vertex draws `draws` neighbours by calling `partner(vertex)`.
template <class Partner>
Graph drawnGraph(Index size, Index draws, const Partner& partner) {
  Edges edges;
  for (Index k = 0; k < size * draws; ++k) edges.emplace_back(k / draws, partner(k / draws));
  return graphOf(size, edges);
}

inline Graph cliqueGraph(Index size) {
  Index next = 0;
  return drawnGraph(size, size, [&](Index /*vertex*/) { return next++ % size; });
}

/// One graph of each awkward kind, with about `size` vertices, each with and without weights.
inline Array<std::pair<std::string, Graph>> awkwardGraphs(Index size, unsigned seed) {
  std::mt19937 random(seed);
  const auto below = [&](Index bound) { return randomBelow(random, bound); };
  Index side = 0;
  while (side * side < size) ++side;
  Edges bordered = gridEdges(side, side, 1);
  for (Index vertex = 0; vertex < side * side; ++vertex) bordered.emplace_back(vertex, below(std::min(side, 2)));

  Array<std::pair<std::string, Graph>> graphs{
      {"no edges", graphOf(size, {})},
      {"star", drawnGraph(size, 1, [](Index) { return 0; })},
      {"stars", drawnGraph(size, 2, [&](Index) { return below(1 + size / 50); })},
      {"clique", cliqueGraph(std::min(size, 150))},
      {"ring", drawnGraph(size, 1, [&](Index v) { return (v + 1) % size; })},
      {"tree", drawnGraph(size, 1, [&](Index v) { return below(v + 1); })},
      {"components", drawnGraph(size, 2, [&](Index v) { return v - below(v % 9 + 1); })},
      {"large components", drawnGraph(size, 3, [&](Index v) { return v - below(v % 400 + 1); })},
      {"power law", drawnGraph(size, 2, [&](Index v) { return below(1 + below(1 + below(v + 1))); })},
      {"random", drawnGraph(size, 3, [&](Index) { return below(size); })},
      {"mesh", triangleMesh(side, random)},
      {"grid with dense rows", graphOf(side * side, bordered)}};
  for (Index k = 0, count = sizeOf(graphs); k < count; ++k) {
    Graph weighted = graphs[k].second;
    for (Index vertex = 0; vertex < weighted.size(); ++vertex) {
      weighted.weight.push_back(1 + below(4));
      std::shuffle(weighted.adjacent.begin() + weighted.start[vertex],
                   weighted.adjacent.begin() + weighted.start[vertex + 1], random);
    }
    graphs.emplace_back(graphs[k].first + ", weighted and unsorted", std::move(weighted));
  }
  return graphs;
}

inline Ordering orderBy(const Graph& graph, const OrderingRequest& request, int threads = 1) {
  Ordering result;
  ForkJoin::with(threads, [&](const ForkJoin& loops) { result = orderGraph(graph, request, loops); });
  return result;
}

inline bool isPermutation(Array<Index> order, Index size) {
  std::sort(order.begin(), order.end());
  return order == identityOrder(size);
}

inline bool sameTree(const EliminationTree& left, const EliminationTree& right) {
  return left.parent == right.parent && left.below == right.below && left.nonZeros == right.nonZeros &&
         left.flops == right.flops;
}

}  // namespace dagchol::test

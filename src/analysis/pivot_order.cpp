// SPDX-License-Identifier: MPL-2.0
#include "analysis/pivot_order.h"

#include <algorithm>
#include <numeric>

#include "ordering/minimum_degree/small_minimum_degree.h"

namespace dagchol {
namespace {

MergedGraph mergePairs(const Graph& graph, const std::vector<Index>& partner, const ForkJoin& loops) {
  std::vector<Index> group(graph.size());
  Index groups = 0;
  for (Index vertex = 0; vertex < graph.size(); ++vertex) {
    group[vertex] = partner[vertex] != kNone && partner[vertex] < vertex ? group[partner[vertex]] : groups++;
  }
  return mergeGroups(graph, group, groups, loops);
}

/// The graph with no edge at a marked vertex.
Graph isolate(const Graph& graph, const std::vector<char>& marked) {
  Graph rest;
  for (Index vertex = 0; vertex < graph.size(); ++vertex) {
    for (const Index neighbour : graph.neighbours(vertex)) {
      if (!marked[vertex] && !marked[neighbour]) rest.adjacent.push_back(neighbour);
    }
    rest.start.push_back(static_cast<Offset>(rest.adjacent.size()));
  }
  return rest;
}

void postponeEmptyDiagonals(const Graph& graph, const std::vector<char>& hasDiagonal, EmptyDiagonals rule,
                            std::vector<Index>& order) {
  const Index size = graph.size();
  const std::vector<Index> position = inversePermutation(order);
  // Even keys are the present places; an odd key is the place just after one.
  std::vector<Offset> key(size);
  for (Index vertex = 0; vertex < size; ++vertex) {
    key[vertex] = Offset{2} * position[vertex];
    if (hasDiagonal[vertex]) continue;
    Index last = kNone;
    for (const Index neighbour : graph.neighbours(vertex)) {
      if (hasDiagonal[neighbour]) last = std::max(last, position[neighbour]);
    }
    const bool goesLast = rule == EmptyDiagonals::Last || (last == kNone && rule == EmptyDiagonals::AfterNeighbours);
    key[vertex] = goesLast ? Offset{2} * size + vertex : std::max(key[vertex], Offset{2} * last + 1);
  }
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return key[a] < key[b]; });
}

PivotOrder orderFreely(Graph graph, const PivotOrderRequest& request, const ForkJoin& loops) {
  PivotOrder result;
  if (request.partner) {
    result.merged = mergePairs(graph, *request.partner, loops);
  } else if (graph.size() > kLargestSmallGraph) {
    result.merged = mergeIndistinguishable(std::move(graph), loops);
  } else {
    result.merged.graph = std::move(graph);
  }
  result.ordering = orderGraph(result.merged.graph, request.ordering, loops);
  return result;
}

}  // namespace

std::vector<Index> PivotOrder::unknowns() const {
  if (merged.members.empty()) return ordering.order;
  std::vector<Index> order;
  order.reserve(merged.members.size());
  for (const Index vertex : ordering.order) forEachUnknown(vertex, [&](Index unknown) { order.push_back(unknown); });
  return order;
}

void PivotOrder::separateUnknowns() {
  if (merged.members.empty()) return;
  const EliminationTree& tree = ordering.tree;
  std::vector<Index> first(tree.parent.size() + 1, 0);
  for (Index k = 0; k < sizeOf(tree.parent); ++k) first[k + 1] = first[k] + merged.graph.weightOf(ordering.order[k]);
  std::vector<Index> parent(first.back());
  std::vector<Index> below(first.back());
  for (Index k = 0; k < sizeOf(tree.parent); ++k) {
    for (Index position = first[k]; position < first[k + 1]; ++position) {
      parent[position] = position + 1;
      below[position] = tree.below[k] + first[k + 1] - 1 - position;
    }
    parent[first[k + 1] - 1] = tree.parent[k] == kNone ? kNone : first[tree.parent[k]];
  }
  ordering.order = unknowns();
  ordering.tree.parent = std::move(parent);
  ordering.tree.below = std::move(below);
  merged.members.clear();
}

PivotOrder choosePivotOrder(const Pattern& pattern, const PivotOrderRequest& request, const ForkJoin& loops) {
  const bool fixed = request.given || request.ordering.method == OrderingMethod::Natural;
  const bool postpone = !fixed && request.emptyDiagonals != EmptyDiagonals::Ignore &&
                        std::count(pattern.hasDiagonal.begin(), pattern.hasDiagonal.end(), 0) > 0;
  Graph graph = graphOf(pattern);
  if (!fixed && !postpone && !request.schur) return orderFreely(std::move(graph), request, loops);

  PivotOrder result;
  result.fixed = fixed;
  std::vector<Index>& order = result.ordering.order;
  std::vector<char> inSchur(request.schur ? graph.size() : 0, 0);
  if (request.schur) {
    for (const Index unknown : *request.schur) inSchur[unknown] = 1;
  }
  if (request.given) {
    order = *request.given;
    result.ordering.method = OrderingMethod::Given;
  } else if (fixed) {
    order.resize(graph.size());
    std::iota(order.begin(), order.end(), 0);
  } else {
    const PivotOrder free = orderFreely(request.schur ? isolate(graph, inSchur) : graph, request, loops);
    order = free.unknowns();
    result.ordering.method = free.ordering.method;
  }
  if (postpone) postponeEmptyDiagonals(graph, pattern.hasDiagonal, request.emptyDiagonals, order);
  if (request.schur) {
    const auto end = std::remove_if(order.begin(), order.end(), [&](Index unknown) { return inSchur[unknown]; });
    std::copy(request.schur->begin(), request.schur->end(), end);
    result.schurSize = sizeOf(*request.schur);
  }
  result.ordering.tree = eliminationTree(graph, order);
  result.merged.graph = std::move(graph);
  return result;
}

}  // namespace dagchol

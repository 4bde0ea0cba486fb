// SPDX-License-Identifier: MPL-2.0
#include "ordering/components.h"

#include "ordering/minimum_degree.h"

namespace dagchol {
namespace {

/// How far along the queue lists are fetched ahead, to hide the cache misses of a badly numbered graph.
constexpr Index kLookAhead = 8;

}  // namespace

Components findComponents(const Graph& graph) {
  const Index size = graph.size();
  Components result;
  std::vector<Index>& queue = result.original;
  queue.resize(size);
  std::vector<Index> number(size, kNone);
  Index sparse = size;
  const Index dense = denseDegree(graph);
  for (Index vertex = size - 1; vertex >= 0; --vertex) {
    if (graph.neighbours(vertex).size() <= dense) continue;
    number[vertex] = --sparse;
    queue[sparse] = vertex;
  }

  result.graph.start.resize(size + 1);
  result.graph.adjacent.resize(graph.adjacent.size());
  Index* next = result.graph.adjacent.data();
  Index reached = 0;
  const auto reach = [&](Index vertex) {
    number[vertex] = reached;
    queue[reached++] = vertex;
    __builtin_prefetch(&graph.start[vertex]);
  };
  for (Index head = 0, unreached = 0; head < size; ++head) {
    if (head == reached && head < sparse) {
      while (number[unreached] != kNone) ++unreached;
      result.start.push_back(head);
      reach(unreached);
    }
    if (reached - head > kLookAhead) __builtin_prefetch(graph.neighbours(queue[head + kLookAhead]).data());
    for (const Index neighbour : graph.neighbours(queue[head])) {
      if (number[neighbour] == kNone) reach(neighbour);
      *next++ = number[neighbour];
    }
    result.graph.start[head + 1] = next - result.graph.adjacent.data();
  }
  result.start.push_back(sparse);
  result.graph.weight.resize(graph.weight.size());
  for (Index k = 0; k < sizeOf(graph.weight); ++k) result.graph.weight[k] = graph.weight[queue[k]];
  return result;
}

}  // namespace dagchol

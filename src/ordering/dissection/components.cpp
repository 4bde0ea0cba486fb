// SPDX-License-Identifier: MPL-2.0
#include "ordering/dissection/components.h"

#include "graph/large_vector.h"
#include "support/prefetch.h"

namespace dagchol {
namespace {

/// How far along the queue lists are fetched ahead, to hide the cache misses of a badly numbered graph.
constexpr Index kLookAhead = 8;
/// Vertices searched between two polls: a few milliseconds.
constexpr Index kVerticesPerPoll = 1 << 16;

/// Copies each list as the search reaches it, when all its entries have their new numbers.
class Renumbering {
 public:
  Renumbering(const Graph& graph, const Poll& poll, const ForkJoin& loops)
      : m_graph(graph), m_poll(poll), m_sparse(graph.size()) {
    assignLarge(m_number, graph.size(), loops, kNone);
    assignLarge(m_result.original, graph.size() + 1, loops);
    assignLarge(m_result.graph.start, graph.start.size(), loops);
    assignLarge(m_result.graph.adjacent, graph.adjacent.size(), loops);
    m_result.graph.weight.resize(graph.weight.size());
  }

  Components run(Index dense) {
    for (Index vertex = m_graph.size() - 1; vertex >= 0; --vertex) {
      if (m_graph.neighbours(vertex).size() > dense) assign(vertex, --m_sparse);
    }
    for (Index vertex = 0; vertex < m_graph.size(); ++vertex) {
      if (m_number[vertex] == kNone) searchFrom(vertex);
    }
    m_result.start.push_back(m_sparse);
    for (Index number = m_sparse; number < m_graph.size(); ++number) copyVertex(number);
    m_result.original.pop_back();
    return std::move(m_result);
  }

 private:
  void assign(Index vertex, Index number) {
    m_number[vertex] = number;
    m_result.original[number] = vertex;
  }

  DAGCHOL_PREFETCHER void fetchAfter(Index head) const {
    if (m_reached - head <= 2 * kLookAhead) return;
    platform::prefetch(&m_graph.start[m_result.original[head + 2 * kLookAhead]]);
    const Span<const Index> later = m_graph.neighbours(m_result.original[head + kLookAhead]);
    platform::prefetch(later.begin()), platform::prefetch(later.end());
  }

  void searchFrom(Index source) {
    Index head = m_reached;
    m_result.start.push_back(head);
    assign(source, m_reached++);
    Offset weight = 0;
    Index levels = 0;
    for (; head < m_reached; ++levels) {
      for (const Index end = m_reached; head < end; ++head) {
        if (head % kVerticesPerPoll == 0) m_poll();
        fetchAfter(head);
        weight += m_graph.weightOf(m_result.original[head]);
        copyVertex(head);
      }
    }
    const double width = static_cast<double>(weight) / levels;
    m_result.cubedWidths += width * width * width;
    m_result.levels += levels;
  }

  void copyVertex(Index number) {
    const Index vertex = m_result.original[number];
    Graph& copy = m_result.graph;
    Index* next = copy.adjacent.data() + copy.start[number];
    // No branch could foresee which neighbours are new. The place after the last is a dense vertex's, or spare.
    Index* const numbers = m_number.data();
    Index* const original = m_result.original.data();
    const Index kept = original[m_sparse];
    Index reached = m_reached;
    for (const Index neighbour : m_graph.neighbours(vertex)) {
      const Index isNew = -static_cast<Index>(numbers[neighbour] == kNone);
      *next++ = numbers[neighbour] += (reached - kNone) & isNew;
      original[reached] = neighbour;
      reached -= isNew;
    }
    original[m_sparse] = kept;
    m_reached = reached;
    copy.start[number + 1] = next - copy.adjacent.data();
    if (!copy.weight.empty()) copy.weight[number] = m_graph.weight[vertex];
  }

  const Graph& m_graph;
  const Poll& m_poll;
  /// The dense vertices are numbered from here on.
  Index m_sparse;
  Array<Index> m_number;
  Index m_reached = 0;
  Components m_result;
};

}  // namespace

Components findComponents(const Graph& graph, Index dense, const Poll& poll, const ForkJoin& loops) {
  return Renumbering(graph, poll, loops).run(dense);
}

}  // namespace dagchol

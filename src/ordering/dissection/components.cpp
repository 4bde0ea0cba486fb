// SPDX-License-Identifier: MPL-2.0
#include "ordering/dissection/components.h"

#include "graph/large_vector.h"
#include "platform/compiler.h"

namespace dagchol {
namespace {

/// How far along the queue lists are fetched ahead, to hide the cache misses of a badly numbered graph.
constexpr Index kLookAhead = 8;
/// Vertices searched between two polls: a few milliseconds.
constexpr Index kVerticesPerPoll = 1 << 16;

/// Copies each list as the search reaches it, when all its entries have their new numbers.
class Renumbering {
 public:
  Renumbering(const Graph& graph, const Poll& poll, const ForkJoin& loops) : m_graph(graph), m_poll(poll) {
    assignLarge(m_number, graph.size(), loops, kNone);
    assignLarge(m_result.original, graph.size(), loops);
    assignLarge(m_result.graph.start, graph.start.size(), loops);
    assignLarge(m_result.graph.adjacent, graph.adjacent.size(), loops);
    m_result.graph.weight.resize(graph.weight.size());
  }

  Components run(Index dense) {
    Index sparse = m_graph.size();
    for (Index vertex = m_graph.size() - 1; vertex >= 0; --vertex) {
      if (m_graph.neighbours(vertex).size() > dense) assign(vertex, --sparse);
    }
    for (Index vertex = 0; vertex < m_graph.size(); ++vertex) {
      if (m_number[vertex] == kNone) searchFrom(vertex);
    }
    m_result.start.push_back(sparse);
    for (Index number = sparse; number < m_graph.size(); ++number) copyVertex(number);
    return std::move(m_result);
  }

 private:
  void assign(Index vertex, Index number) {
    m_number[vertex] = number;
    m_result.original[number] = vertex;
    platform::prefetch(&m_graph.start[vertex]);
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
        if (m_reached - head > kLookAhead) {
          platform::prefetch(m_graph.neighbours(m_result.original[head + kLookAhead]).data());
        }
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
    for (const Index neighbour : m_graph.neighbours(vertex)) {
      if (m_number[neighbour] == kNone) assign(neighbour, m_reached++);
      *next++ = m_number[neighbour];
    }
    copy.start[number + 1] = next - copy.adjacent.data();
    if (!copy.weight.empty()) copy.weight[number] = m_graph.weight[vertex];
  }

  const Graph& m_graph;
  const Poll& m_poll;
  Array<Index> m_number;
  Index m_reached = 0;
  Components m_result;
};

}  // namespace

Components findComponents(const Graph& graph, Index dense, const Poll& poll, const ForkJoin& loops) {
  return Renumbering(graph, poll, loops).run(dense);
}

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#include "ordering/separators/vertex_flow.h"

#include <algorithm>
#include <utility>

namespace dagchol {
namespace {

/// Labels are measured afresh when one node in this many has been raised. Stale labels waste pushes; measuring is a
/// pass over the graph.
constexpr Offset kNodesPerRaise = 16;

}  // namespace

VertexFlow::VertexFlow(const Level& graph, Array<Index> leftBorder, Array<Index> rightBorder)
    : m_graph(graph),
      m_rightBorder(std::move(rightBorder)),
      m_vertices(graph.size, {0, kNone, kNone}),
      m_excess(unreachable()),
      m_label(unreachable()),
      m_queue(Offset{unreachable()} + 1),
      m_activated(std::move(leftBorder)) {
  // More than can pass, so that the entrance stays on the left.
  for (const Index vertex : m_activated) m_excess[entranceOf(vertex)] = graph.weight[vertex] + 1;
}

void VertexFlow::measureDistances() {
  const Index far = unreachable();
  std::fill(m_label.begin(), m_label.end(), far);
  Index* const label = m_label.data();
  // Entrances and exits take turns, a distance each.
  Index* first = m_queue.data();
  Index* next = first;
  Index distance = 0;
  const auto reach = [&](Index node, bool isOpen) {
    const Index isNew = -static_cast<Index>((label[node] == far) & isOpen);
    label[node] += (distance - far) & isNew;
    *next = node;
    next -= isNew;
  };
  const auto nextDistance = [&] {
    ++distance;
    return Span<Index>(std::exchange(first, next), next);
  };
  for (const Index vertex : m_rightBorder) reach(exitOf(vertex), true);
  const Index exits = exitOf(0);
  while (first != next) {
    for (const Index exit : nextDistance()) {
      const Index vertex = exit - exits;
      reach(entranceOf(vertex), roomIn(vertex) > 0);
      for (Index e = m_vertices[vertex].firstOut; e != kNone; e = m_edges[e].nextOut)
        reach(entranceOf(m_edges[e].to), m_edges[e].flow > 0);
    }
    for (const Index vertex : nextDistance()) {
      reach(exits + vertex, m_vertices[vertex].through > 0);
      for (const Index neighbour : m_graph.neighbours(vertex)) reach(exits + neighbour, true);
    }
  }
  m_raised = 0;
}

/// Puts a node just above its lowest neighbour. Returns false if that leaves it no way to the right border.
inline bool VertexFlow::raise(Index node, Index lowestNeighbour) {
  const Index label = std::min(lowestNeighbour, unreachable() - 1) + 1;
  m_raised += label > m_label[node];
  m_label[node] = label;
  return label < unreachable();
}

inline void VertexFlow::send(Index from, Index to, Index amount) {
  m_excess[from] -= amount;
  if (m_label[to] == 0) return;
  if (m_excess[to] == 0) m_activated.push_back(Index{to});
  m_excess[to] += amount;
}

inline VertexFlow::Edge& VertexFlow::edgeBetween(Index from, Index to) {
  Index e = m_vertices[from].firstOut;
  while (e != kNone && m_edges[e].to != to) e = m_edges[e].nextOut;
  if (e != kNone) return m_edges[e];
  e = sizeOf(m_edges);
  m_edges.push_back(
      {from, to, 0, std::exchange(m_vertices[to].firstIn, e), std::exchange(m_vertices[from].firstOut, e)});
  return m_edges.back();
}

/// Through the vertex, or back along an edge.
void VertexFlow::pushFromEntrance(Index vertex) {
  const Index node = entranceOf(vertex);
  while (m_excess[node] > 0) {
    Index lowest = roomIn(vertex) > 0 ? m_label[exitOf(vertex)] : unreachable();
    Index way = kNone;
    for (Index e = m_vertices[vertex].firstIn; e != kNone; e = m_edges[e].nextIn) {
      const Index label = m_edges[e].flow > 0 ? m_label[exitOf(m_edges[e].from)] : unreachable();
      way = label < lowest ? e : way;
      lowest = std::min(lowest, label);
    }
    if (!raise(node, lowest)) return;
    const Index amount = std::min(m_excess[node], way == kNone ? roomIn(vertex) : m_edges[way].flow);
    way == kNone ? m_vertices[vertex].through += amount : m_edges[way].flow -= amount;
    send(node, exitOf(way == kNone ? vertex : m_edges[way].from), amount);
  }
}

/// Along an edge, or back through the vertex. Either takes all the excess, which has come through the vertex.
void VertexFlow::pushFromExit(Index vertex) {
  const Index node = exitOf(vertex);
  // The label above the vertex, so that one minimum without branches finds both.
  const auto keyOf = [&](Index other) { return Offset{m_label[entranceOf(other)]} << 32 | other; };
  Offset lowest = keyOf(vertex);
  for (const Index neighbour : m_graph.neighbours(vertex)) lowest = std::min(lowest, keyOf(neighbour));
  if (!raise(node, static_cast<Index>(lowest >> 32))) return;
  const auto to = static_cast<Index>(lowest);
  to == vertex ? m_vertices[vertex].through -= m_excess[node] : edgeBetween(vertex, to).flow += m_excess[node];
  send(node, entranceOf(to), m_excess[node]);
}

void VertexFlow::saturate(const Poll& poll) {
  measureDistances();
  for (Array<Index> active; !m_activated.empty(); active.clear()) {
    if (m_raised * kNodesPerRaise > unreachable()) {
      poll();
      measureDistances();
    }
    active.swap(m_activated);
    for (const Index node : active) {
      if (m_label[node] == unreachable()) continue;
      node < exitOf(0) ? pushFromEntrance(node) : pushFromExit(node - exitOf(0));
    }
  }
}

template <class IsLeft>
Array<Side> VertexFlow::sidesBy(const IsLeft& isLeft) const {
  Array<Side> side(m_graph.size);
  for (Index vertex = 0; vertex < m_graph.size; ++vertex)
    side[vertex] = isLeft(exitOf(vertex)) ? kLeft : isLeft(entranceOf(vertex)) ? kSeparator : kRight;
  return side;
}

Array<Side> VertexFlow::cutNearRight() {
  measureDistances();
  return sidesBy([&](Index node) { return m_label[node] == unreachable(); });
}

Array<Side> VertexFlow::cutNearLeft() const {
  Array<char> isReached(unreachable());
  Index* last = m_queue.data();
  const auto reach = [&](Index node, bool isOpen) {
    if (isOpen && !std::exchange(isReached[node], 1)) *last++ = node;
  };
  for (Index node = 0; node < unreachable(); ++node) reach(node, m_excess[node] > 0);
  while (last != m_queue.data()) {
    const Index node = *--last;
    if (node < exitOf(0)) {
      reach(exitOf(node), roomIn(node) > 0);
      for (Index e = m_vertices[node].firstIn; e != kNone; e = m_edges[e].nextIn)
        reach(exitOf(m_edges[e].from), m_edges[e].flow > 0);
    } else {
      reach(entranceOf(node - exitOf(0)), m_vertices[node - exitOf(0)].through > 0);
      for (const Index neighbour : m_graph.neighbours(node - exitOf(0))) reach(entranceOf(neighbour), true);
    }
  }
  return sidesBy([&](Index node) { return isReached[node] != 0; });
}

}  // namespace dagchol

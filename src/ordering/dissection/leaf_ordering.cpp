// SPDX-License-Identifier: MPL-2.0
#include "ordering/dissection/leaf_ordering.h"

#include <numeric>

#include "ordering/minimum_degree/minimum_degree.h"

namespace dagchol {
namespace {

/// Numbers vertices in the order in which they are first seen. A hash table, because an array over the whole graph
/// for each leaf would cost more than the leaf.
class HaloNumbers {
 public:
  HaloNumbers() : m_slots(std::size_t{1} << m_bits, kNone) {}

  Index numberOf(Index vertex) {
    const Index number = slotOf(vertex);
    return number != kNone ? number : add(vertex);
  }

  const Array<Index>& vertices() const { return m_vertices; }

 private:
  Index& slotOf(Index vertex) {
    std::size_t slot = vertex * 0x9E3779B97F4A7C15U >> (64 - m_bits);
    while (m_slots[slot] != kNone && m_vertices[m_slots[slot]] != vertex) slot = (slot + 1) & (m_slots.size() - 1);
    return m_slots[slot];
  }

  Index add(Index vertex) {
    if (2 * m_vertices.size() >= m_slots.size()) {
      m_slots.assign(std::size_t{1} << ++m_bits, kNone);
      for (Index number = 0; number < sizeOf(m_vertices); ++number) slotOf(m_vertices[number]) = number;
    }
    slotOf(vertex) = sizeOf(m_vertices);
    m_vertices.push_back(vertex);
    return sizeOf(m_vertices) - 1;
  }

  int m_bits = 9;
  Array<Index> m_slots;
  Array<Index> m_vertices;
};

/// Lists at each halo vertex the edges that the interior has to it.
void addHaloLists(Graph& leaf, Index size) {
  const Index interior = leaf.size();
  const Offset interiorEdges = leaf.start.back();
  leaf.start.resize(size + 1, 0);
  for (const Index neighbour : leaf.adjacent) {
    if (neighbour >= interior) ++leaf.start[neighbour + 1];
  }
  std::partial_sum(leaf.start.begin() + interior, leaf.start.end(), leaf.start.begin() + interior);
  if (leaf.start.back() == interiorEdges) return;
  leaf.adjacent.resize(leaf.start.back());
  Array<Offset> next(leaf.start.begin() + interior, leaf.start.end());
  for (Index vertex = 0; vertex < interior; ++vertex) {
    for (const Index neighbour : leaf.neighbours(vertex)) {
      if (neighbour >= interior) leaf.adjacent[next[neighbour - interior]++] = vertex;
    }
  }
}

}  // namespace

Ordering orderLeaf(const Graph& graph, const Array<Index>& vertices, Array<Index>& scratch, const Poll& poll) {
  const Index interior = sizeOf(vertices);
  HaloNumbers halo;
  Graph leaf;
  leaf.start.reserve(2 * vertices.size());
  for (const Index vertex : vertices) {
    scratch[vertex] = leaf.size();
    leaf.start.push_back(leaf.start.back() + graph.neighbours(vertex).size());
  }
  leaf.adjacent.reserve(2 * leaf.start.back());
  leaf.adjacent.resize(leaf.start.back());
  Index* next = leaf.adjacent.data();
  for (const Index vertex : vertices) {
    for (const Index neighbour : graph.neighbours(vertex)) {
      *next++ = scratch[neighbour] != kNone ? scratch[neighbour] : interior + halo.numberOf(neighbour);
    }
  }
  addHaloLists(leaf, interior + sizeOf(halo.vertices()));
  if (!graph.weight.empty()) {
    leaf.weight.reserve(leaf.size());
    for (const Index vertex : vertices) leaf.weight.push_back(graph.weight[vertex]);
    for (const Index vertex : halo.vertices()) leaf.weight.push_back(graph.weight[vertex]);
  }

  Ordering result = minimumDegree(leaf, interior, poll);
  for (Index& vertex : result.order) vertex = vertices[vertex];
  return result;
}

}  // namespace dagchol

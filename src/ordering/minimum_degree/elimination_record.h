// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>

#include "ordering/ordering.h"

namespace dagchol {

/// Collects the order that a quotient-graph elimination takes, and the elimination tree that its elements imply.
/// An element is known by the position of its last column.
class EliminationRecord {
 public:
  EliminationRecord(const Graph& graph, Index interior)
      : m_graph(graph), m_order(interior), m_tree{Array<Index>(interior), Array<Index>(interior)}, m_end(interior) {}

  Index size() const { return m_size; }
  bool isComplete() const { return m_size == m_end; }

  void append(Index vertex) { m_order[m_size++] = vertex; }
  void reverseFrom(Index first) { std::reverse(m_order.begin() + first, m_order.begin() + m_size); }

  /// The elements then lack this vertex, so the tree is lost. An interior vertex is ordered last.
  void setAside(Index vertex) {
    m_hasTree = false;
    if (vertex < sizeOf(m_order)) m_order[--m_end] = vertex;
  }

  /// The vertices from `first` on were eliminated together, so they form a chain with `below` rows under it.
  void closeElement(Index first, Index below) {
    Index parent = kNone;
    for (Index position = m_size - 1; position >= first; parent = position--) {
      m_tree.parent[position] = parent;
      m_tree.below[position] = below;
      below += m_graph.weightOf(m_order[position]);
    }
  }

  void setParent(Index element, Index position) { m_tree.parent[element] = position; }

  /// For an element that is absorbed before any of its variables is eliminated. The first of them to go is its
  /// parent, provided that every variable precedes those that were merged into it.
  void deferParent(Index element, Span<const Index> variables) {
    if (!m_hasTree) return;
    m_deferred.insert(m_deferred.end(), {element, variables.size()});
    m_deferred.insert(m_deferred.end(), variables.begin(), variables.end());
  }

  Ordering finish() {
    if (!m_deferred.empty()) findDeferredParents();
    return {std::move(m_order), m_hasTree ? std::move(m_tree) : EliminationTree(), OrderingMethod::MinimumDegree};
  }

 private:
  void findDeferredParents() {
    const Index halo = sizeOf(m_order);
    Array<Index> position = inversePermutation(m_order);
    for (auto next = m_deferred.begin(); next != m_deferred.end();) {
      const Index element = *next++;
      Index parent = halo;
      for (Index left = *next++; left > 0; --left, ++next) {
        if (*next < halo) parent = std::min(parent, position[*next]);
      }
      if (parent != halo) setParent(element, parent);
    }
  }

  const Graph& m_graph;
  Array<Index> m_order;
  EliminationTree m_tree;
  /// For each element whose parent is deferred: the element, the length of its list, and the list.
  Array<Index> m_deferred;
  Index m_size = 0;
  /// The vertices set aside start here.
  Index m_end;
  bool m_hasTree = true;
};

}  // namespace dagchol

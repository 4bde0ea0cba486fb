// SPDX-License-Identifier: MPL-2.0
#include "analysis/order/empty_diagonals.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace dagchol {
namespace {

/// The state that the rules share while they walk along the order.
struct Walk {
  Walk(const Graph& graph, const Array<char>& hasDiagonal) : pending(graph.size(), 0), waits(graph.size(), 0) {
    result.reserve(graph.size());
    for (Index vertex = 0; vertex < graph.size(); ++vertex) {
      if (hasDiagonal[vertex]) continue;
      for (const Index neighbour : graph.neighbours(vertex)) pending[vertex] += hasDiagonal[neighbour] != 0;
    }
  }

  void release(Index constraint) {
    waits[constraint] = 0;
    result.push_back(constraint);
  }

  /// How many of a constraint's variables have not gone.
  Array<Index> pending;
  /// Whether a constraint's turn has come and it has not gone.
  Array<char> waits;
  Array<Index> result;
};

/// Emulates Gaussian elimination on the constraints. A pivot on a variable that two constraints share adds the one
/// that goes to the other, so constraints form sets, of each of which one has not gone. A variable within a set may
/// have cancelled; one that leads out of it cannot have.
class ConstraintSets {
 public:
  ConstraintSets(const Graph& graph, const Array<char>& hasDiagonal)
      : m_graph(graph),
        m_hasDiagonal(hasDiagonal),
        m_walk(graph, hasDiagonal),
        m_set(graph.size()),
        m_lastOffer(graph.size(), kNone) {
    std::iota(m_set.begin(), m_set.end(), 0);
  }

  Array<Index> run(const Array<Index>& order) {
    for (const Index vertex : order) {
      if (m_hasDiagonal[vertex]) {
        takeVariable(vertex);
      } else {
        m_walk.waits[vertex] = 1;
        settle(vertex);
      }
    }
    return std::move(m_walk.result);
  }

 private:
  /// The sets of constraints that have gone without being added to another: on a pivot that no other had, or because
  /// all their variables had gone, which leaves nothing sure about those.
  static constexpr Index kGrounded = -1;
  static constexpr Index kComplete = -2;

  /// A variable that has gone, as a pivot for one of its constraints. The offers to a set form a ring.
  struct Offer {
    /// The variable's other constraint, or kGrounded.
    Index other;
    Index next;
  };

  Index setOf(Index constraint) {
    Index root = constraint;
    while (root >= 0 && m_set[root] != root) root = m_set[root];
    while (constraint != root) constraint = std::exchange(m_set[constraint], root);
    return root;
  }

  void addOffers(Index set, Index last) {
    if (last == kNone) return;
    if (m_lastOffer[set] != kNone) std::swap(m_offers[m_lastOffer[set]].next, m_offers[last].next);
    m_lastOffer[set] = last;
  }

  void offer(Index constraint, Index other) {
    const Index set = setOf(constraint);
    if (set < 0) return;
    m_offers.push_back({other, sizeOf(m_offers)});
    addOffers(set, sizeOf(m_offers) - 1);
  }

  /// Removes an offer from a set that has one, and returns the set that the variable leads to.
  Index takeOffer(Index set) {
    Offer& last = m_offers[m_lastOffer[set]];
    const Offer first = m_offers[last.next];
    if (last.next == m_lastOffer[set]) m_lastOffer[set] = kNone;
    last.next = first.next;
    return setOf(first.other);
  }

  void takeVariable(Index variable) {
    m_walk.result.push_back(variable);
    m_constraints.clear();
    for (const Index neighbour : m_graph.neighbours(variable)) {
      if (m_hasDiagonal[neighbour]) continue;
      m_constraints.push_back(neighbour);
      if (const Index set = setOf(neighbour); set >= 0) --m_walk.pending[set];
    }
    if (m_constraints.size() == 1) offer(m_constraints[0], kGrounded);
    if (m_constraints.size() == 2) offer(m_constraints[0], m_constraints[1]), offer(m_constraints[1], m_constraints[0]);
    for (const Index constraint : m_constraints) settle(setOf(constraint));
  }

  /// Lets a waiting constraint go if it can, and then the one to which it is added.
  void settle(Index set) {
    while (set >= 0 && m_walk.waits[set]) {
      Index into = set;
      while ((into == set || into == kComplete) && m_lastOffer[set] != kNone) into = takeOffer(set);
      if (into == set || into == kComplete) {
        if (m_walk.pending[set] > 0) return;
        into = kComplete;
      }
      m_walk.release(set);
      m_set[set] = into;
      if (into >= 0) {
        m_walk.pending[into] += m_walk.pending[set];
        addOffers(into, m_lastOffer[set]);
      }
      set = into;
    }
  }

  const Graph& m_graph;
  const Array<char>& m_hasDiagonal;
  Walk m_walk;
  Array<Index> m_set;
  Array<Index> m_lastOffer;
  Array<Offer> m_offers;
  Array<Index> m_constraints;
};

/// Each constraint follows this share of its variables.
Array<Index> afterShareOfVariables(double share, const Graph& graph, const Array<char>& hasDiagonal,
                                   const Array<Index>& order) {
  Walk walk(graph, hasDiagonal);
  for (Index& pending : walk.pending) pending = static_cast<Index>(std::ceil(share * pending));
  for (const Index vertex : order) {
    walk.waits[vertex] = 1;
    if (walk.pending[vertex] <= 0) walk.release(vertex);
    if (!hasDiagonal[vertex]) continue;
    for (const Index neighbour : graph.neighbours(vertex)) {
      if (!hasDiagonal[neighbour] && --walk.pending[neighbour] == 0 && walk.waits[neighbour]) walk.release(neighbour);
    }
  }
  return std::move(walk.result);
}

}  // namespace

Array<Index> afterAllVariables(const Graph& graph, const Array<char>& hasDiagonal, const Array<Index>& order) {
  return afterShareOfVariables(1, graph, hasDiagonal, order);
}

Array<Index> afterMostVariables(const Graph& graph, const Array<char>& hasDiagonal, const Array<Index>& order) {
  return afterShareOfVariables(0.5, graph, hasDiagonal, order);
}

Array<Index> afterEnoughVariables(const Graph& graph, const Array<char>& hasDiagonal, const Array<Index>& order) {
  return ConstraintSets(graph, hasDiagonal).run(order);
}

Array<Index> afterOwnVariable(const Graph& graph, const Array<char>& hasDiagonal, const Array<Index>& order) {
  Walk walk(graph, hasDiagonal);
  Array<char> unclaimed(graph.size(), 0);
  for (const Index vertex : order) {
    const Span<const Index> neighbours = graph.neighbours(vertex);
    if (!hasDiagonal[vertex]) {
      const Index* const own =
          std::find_if(neighbours.begin(), neighbours.end(), [&](Index v) { return unclaimed[v]; });
      if (own != neighbours.end()) unclaimed[*own] = 0;
      walk.waits[vertex] = 1;
      if (own != neighbours.end() || walk.pending[vertex] == 0) walk.release(vertex);
      continue;
    }
    walk.release(vertex);
    unclaimed[vertex] = 1;
    for (const Index neighbour : neighbours) {
      if (hasDiagonal[neighbour]) continue;
      const bool isLast = --walk.pending[neighbour] == 0;
      if (!walk.waits[neighbour] || !(isLast || unclaimed[vertex])) continue;
      walk.release(neighbour);
      unclaimed[vertex] = 0;
    }
  }
  return std::move(walk.result);
}

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#include "analysis/order/postponement.h"

#include <algorithm>
#include <optional>
#include <string_view>

#include "analysis/order/empty_diagonals.h"

namespace dagchol {
namespace {

/// The flops that an order may have, given those of the order that ignores empty diagonals.
struct Allowance {
  double factor;
  double anyway;

  double of(double freeFlops) const { return factor * freeFlops + anyway; }
};
/// Not worth the search for a better rule.
constexpr Allowance kSlight{1.2, 1e5};
/// Less than what pivoting would cost, and within twice what other orderings need.
constexpr Allowance kBearable{1.6, 1e5};
/// Without pivoting the surest rule is kept up to here, since the others rely on single entries not being tiny.
constexpr Allowance kShortOfRuin{16, 1e9};

/// Weighs orders of the unknowns against the one that ignores empty diagonals.
class Postponement {
 public:
  Postponement(const Pattern& pattern, PivotOrder& order, const ForkJoin& loops)
      : m_hasDiagonal(pattern.hasDiagonal),
        m_order(order),
        m_ownGraph(order.merged.members.empty() ? Graph() : graphOf(pattern, loops)),
        m_graph(order.merged.members.empty() ? order.merged.graph : m_ownGraph),
        m_free(order.unknowns()),
        m_freeFlops(order.ordering.tree.flops) {}

  void wherePivotingCanHelp() {
    consider(afterAllVariables(m_graph, m_hasDiagonal, m_free));
    if (!isWithin(kSlight)) consider(afterEnoughVariables(m_graph, m_hasDiagonal, m_free));
    if (!isWithin(kSlight)) consider(afterMostVariables(m_graph, m_hasDiagonal, m_free));
    if (!isWithin(kBearable)) consider(afterOwnVariable(m_graph, m_hasDiagonal, m_free));
    if (isWithin(kBearable)) adoptBest();
  }

  void withoutPivoting() {
    const Array<Index> start = withLast([&](Index unknown) {
      const Span<const Index> neighbours = m_graph.neighbours(unknown);
      return std::none_of(neighbours.begin(), neighbours.end(), [&](Index other) { return m_hasDiagonal[other]; });
    });
    consider(afterAllVariables(m_graph, m_hasDiagonal, start));
    if (!isWithin(kShortOfRuin)) consider(afterEnoughVariables(m_graph, m_hasDiagonal, start));
    adoptBest();
  }

  void allLast() {
    consider(withLast([](Index /*unknown*/) { return true; }));
    adoptBest();
  }

 private:
  /// The free order, but with the chosen ones of the rows without a diagonal last, in the caller's sequence.
  template <class Predicate>
  Array<Index> withLast(const Predicate& isChosen) const {
    const auto goesLast = [&](Index unknown) { return !m_hasDiagonal[unknown] && isChosen(unknown); };
    Array<Index> order = m_free;
    auto next = std::remove_if(order.begin(), order.end(), goesLast);
    for (Index unknown = 0; next != order.end(); ++unknown) {
      if (goesLast(unknown)) *next++ = unknown;
    }
    return order;
  }

  void consider(Array<Index> order) {
    if (m_best && order == m_best->order) return;
    EliminationTree tree;
    tree.flops = m_freeFlops;
    if (order != m_free) tree = eliminationTree(m_graph, order);
    if (!m_best || tree.flops < m_best->tree.flops)
      m_best = {std::move(order), std::move(tree), m_order.ordering.method};
  }

  bool isWithin(Allowance allowance) const { return m_best->tree.flops <= allowance.of(m_freeFlops); }

  void adoptBest() {
    if (m_best->order == m_free) return;
    m_order.ordering = std::move(*m_best);
    if (!m_order.merged.members.empty()) m_order.merged = {std::move(m_ownGraph), {}, {}};
  }

  const Array<char>& m_hasDiagonal;
  PivotOrder& m_order;
  /// The graph of the single unknowns, if the order's is merged.
  Graph m_ownGraph;
  const Graph& m_graph;
  Array<Index> m_free;
  double m_freeFlops;
  std::optional<Ordering> m_best;
};

}  // namespace

void postponeEmptyDiagonals(const Pattern& pattern, EmptyDiagonals rule, PivotOrder& order, const ForkJoin& loops) {
  const std::string_view hasDiagonal(pattern.hasDiagonal.data(), pattern.hasDiagonal.size());
  if (rule == EmptyDiagonals::Ignore || hasDiagonal.find('\0') == std::string_view::npos) return;
  Postponement postponement(pattern, order, loops);
  if (rule == EmptyDiagonals::AfterNeighboursIfAny) return postponement.wherePivotingCanHelp();
  if (rule == EmptyDiagonals::AfterNeighbours) return postponement.withoutPivoting();
  postponement.allLast();
}

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#include "analysis/order/pivot_order.h"

#include <algorithm>
#include <numeric>
#include <optional>

#include "analysis/order/node_graph.h"
#include "analysis/order/postponement.h"
#include "ordering/minimum_degree/small_minimum_degree.h"

namespace dagchol {
namespace {

/// A row with a diagonal is not tied to one that is this many times as long. It would lengthen every column that the
/// long one is in, whereas if it fails as a pivot on its own, its delay costs no more than that.
constexpr Offset kMostUnequalPair = 16;

MergedGraph mergePairs(const Graph& graph, const Array<char>& hasDiagonal, const Array<Index>& partner,
                       const ForkJoin& loops) {
  const auto goesAlone = [&](Index vertex, Index other) {
    return hasDiagonal[vertex] && kMostUnequalPair * graph.neighbours(vertex).size() < graph.neighbours(other).size();
  };
  Array<Index> group(graph.size());
  Index groups = 0;
  for (Index vertex = 0; vertex < graph.size(); ++vertex) {
    const Index other = partner[vertex];
    const bool joins = other != kNone && other < vertex && !goesAlone(vertex, other) && !goesAlone(other, vertex);
    group[vertex] = joins ? group[other] : groups++;
  }
  return mergeGroups(graph, group, groups, loops);
}

Array<char> marksOf(const Array<Index>& unknowns, Index size) {
  Array<char> marked(size, 0);
  for (const Index unknown : unknowns) marked[unknown] = 1;
  return marked;
}

/// The pattern with no off-diagonal entry at a marked unknown.
Pattern isolate(const Pattern& pattern, const Array<char>& marked) {
  Pattern rest{{0}, {}, pattern.hasDiagonal, pattern.distinct};
  for (Index col = 0; col < pattern.size(); ++col) {
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      if (!marked[col] && !marked[pattern.row[e]]) rest.row.push_back(pattern.row[e]);
    }
    rest.start.push_back(rest.entries());
  }
  return rest;
}

/// An order of single unknowns: `order`, but with those of `schur`, if any, last.
PivotOrder withSchurLast(const Pattern& pattern, Array<Index> order, OrderingMethod method, const Array<Index>* schur,
                         const ForkJoin& loops) {
  PivotOrder result;
  if (schur) {
    const Array<char> inSchur = marksOf(*schur, pattern.size());
    const auto end = std::remove_if(order.begin(), order.end(), [&](Index unknown) { return inSchur[unknown]; });
    std::copy(schur->begin(), schur->end(), end);
    result.schurSize = sizeOf(*schur);
  }
  result.merged.graph = graphOf(pattern, loops);
  result.ordering.tree = eliminationTree(result.merged.graph, order);
  result.ordering.order = std::move(order);
  result.ordering.method = method;
  return result;
}

PivotOrder fixedOrder(const Pattern& pattern, const PivotOrderRequest& request, const ForkJoin& loops) {
  Array<Index> order = request.given ? *request.given : Array<Index>(pattern.size());
  if (!request.given) std::iota(order.begin(), order.end(), 0);
  const OrderingMethod method = request.given ? OrderingMethod::Given : OrderingMethod::Natural;
  PivotOrder result = withSchurLast(pattern, std::move(order), method, request.schur, loops);
  result.fixed = true;
  return result;
}

void markEmptyDiagonals(const Array<char>& hasDiagonal, PivotOrder& order) {
  if (std::find(hasDiagonal.begin(), hasDiagonal.end(), 0) == hasDiagonal.end()) return;
  order.staysLate.resize(order.merged.graph.size());
  for (Index vertex = 0; vertex < sizeOf(order.staysLate); ++vertex)
    order.forEachUnknown(vertex, [&](Index unknown) { order.staysLate[vertex] |= hasDiagonal[unknown] == 0; });
}

/// Makes orders that meet a request, afresh or from the previous one.
class OrderMaker {
 public:
  OrderMaker(const Pattern& pattern, const PivotOrderRequest& request, const ForkJoin& loops)
      : m_pattern(pattern),
        m_request(request),
        m_loops(loops),
        m_isolated(request.schur ? std::optional(isolate(pattern, marksOf(*request.schur, pattern.size())))
                                 : std::nullopt) {}

  PivotOrder fresh(bool afterRepair) const {
    MergedGraph merged = graphToOrder();
    OrderingRequest request = m_request.ordering;
    request.forSequence |= afterRepair;
    Ordering ordering = orderGraph(merged.graph, request, m_loops);
    PivotOrder result = finish(std::move(merged), std::move(ordering));
    result.history = {result.ordering.tree.flops, m_pattern.entries(), result.ordering.method};
    result.history.provisional = request.method == OrderingMethod::Auto && !request.forSequence &&
                                 !request.manyFactorizations && result.ordering.method == OrderingMethod::MinimumDegree;
    return result;
  }

  /// The previous order, adapted. It counts as `reused` if the history vouches for it.
  std::optional<PivotOrder> adapted(const PreviousOrder& previous) const {
    const std::shared_ptr<const SeparatorTree> tree = previous.tree(m_loops);
    std::optional<PivotOrder> result;
    if (previous.pattern->size() == m_pattern.size()) result = repaired(tree, previous.history);
    if (result && result->reused) return result;
    const std::shared_ptr<const SeparatorTree> shifted = previous.renumberedFor(m_pattern, *tree, m_loops);
    return shifted ? repaired(shifted, previous.history) : std::move(result);
  }

 private:
  const Pattern& interior() const { return m_isolated ? *m_isolated : m_pattern; }

  MergedGraph graphToOrder() const {
    if (!m_request.partner) return mergedGraphOf(interior(), m_loops);
    return mergePairs(graphOf(interior(), m_loops), m_pattern.hasDiagonal, *m_request.partner, m_loops);
  }

  PivotOrder finish(MergedGraph merged, Ordering ordering) const {
    PivotOrder result;
    result.merged = std::move(merged);
    result.ordering = std::move(ordering);
    postponeEmptyDiagonals(interior(), m_request.emptyDiagonals, result, m_loops);
    if (m_request.schur)
      result = withSchurLast(m_pattern, result.unknowns(), result.ordering.method, m_request.schur, m_loops);
    if (m_request.emptyDiagonals != EmptyDiagonals::Ignore) markEmptyDiagonals(m_pattern.hasDiagonal, result);
    return result;
  }

  std::optional<PivotOrder> repaired(const std::shared_ptr<const SeparatorTree>& tree,
                                     const OrderHistory& history) const {
    MergedGraph merged = graphToOrder();
    std::optional<RepairedOrder> repair = repairOrder(*tree, merged, m_loops);
    if (!repair) return std::nullopt;
    EliminationTree counts = eliminationTree(merged.graph, repair->order, repair->branches, m_loops);
    PivotOrder result = finish(std::move(merged), {std::move(repair->order), std::move(counts), history.method});
    result.reused = history.vouchesFor(*tree, *repair, result.ordering.tree.flops, m_pattern.entries());
    result.history = history;
    result.history.tree = tree;
    return result;
  }

  const Pattern& m_pattern;
  const PivotOrderRequest& m_request;
  const ForkJoin& m_loops;
  /// The pattern without the entries of the Schur variables, if there are any.
  std::optional<Pattern> m_isolated;
};

bool mayReuse(const Pattern& pattern, const PivotOrderRequest& request) {
  const PreviousOrder* const previous = request.previous;
  const OrderingMethod method = request.ordering.method;
  // A small graph is ordered in less time than a repair takes.
  return previous && std::min(pattern.size(), previous->pattern->size()) > kLargestSmallGraph &&
         previous->history.method != OrderingMethod::Given &&
         (method == OrderingMethod::Auto || method == previous->history.method);
}

}  // namespace

Array<Index> PivotOrder::unknowns() const {
  if (merged.members.empty()) return ordering.order;
  Array<Index> order;
  order.reserve(merged.members.size());
  for (const Index vertex : ordering.order) forEachUnknown(vertex, [&](Index unknown) { order.push_back(unknown); });
  return order;
}

void PivotOrder::separateUnknowns() {
  if (merged.members.empty()) return;
  const EliminationTree& tree = ordering.tree;
  Array<Index> first(tree.parent.size() + 1, 0);
  for (Index k = 0; k < sizeOf(tree.parent); ++k) first[k + 1] = first[k] + merged.graph.weightOf(ordering.order[k]);
  Array<Index> parent(first.back());
  Array<Index> below(first.back());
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
  ordering.tree.branches.clear();
  merged.members.clear();
}

PivotOrder choosePivotOrder(const Pattern& pattern, const PivotOrderRequest& request, const ForkJoin& loops) {
  if (request.given || request.ordering.method == OrderingMethod::Natural) return fixedOrder(pattern, request, loops);
  const OrderMaker maker(pattern, request, loops);
  std::optional<PivotOrder> adapted = mayReuse(pattern, request) ? maker.adapted(*request.previous) : std::nullopt;
  if (adapted && adapted->reused) return std::move(*adapted);
  PivotOrder fresh = maker.fresh(adapted.has_value());
  if (!adapted || fresh.ordering.tree.flops <= adapted->ordering.tree.flops) return fresh;
  // The old order has beaten a fresh one, so it is the measure from now on.
  adapted->history.flops = adapted->ordering.tree.flops;
  adapted->history.entries = pattern.entries();
  adapted->history.provisional = false;
  adapted->history.edits = adapted->history.tree->edits;
  return std::move(*adapted);
}

}  // namespace dagchol

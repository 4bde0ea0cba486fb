// SPDX-License-Identifier: MPL-2.0
#include "planning/analysis.h"

#include "cost/cost_model.h"

namespace dagchol {
namespace {

/// The share of an analysis that is reported as done once the order is known.
constexpr double kOrderingShare = 0.8;

PreviousOrder viewOf(const LastOrder& last) {
  if (!last.symbolic) return {last.pattern.get(), &last.order, nullptr, nullptr, last.history};
  const AssemblyTree& tree = last.symbolic->tree;
  return {last.pattern.get(), &tree.order, &tree.first, &tree.parent, last.history};
}

}  // namespace

Analysis::Analysis(const Problem& problem, const OrderStrategy& strategy, double flopCost, const Job& job)
    : m_options(job.settings.options), m_progress(m_options, Eigen::DagPhase::Analysis) {
  m_progress.report(0);
  const Pattern& pattern = *problem.pattern;
  const OrderConstraints& constraints = *problem.constraints;
  m_executor = job.executorFor(cost::analysisSeconds(pattern.size(), pattern.entries()));

  PivotOrderRequest request;
  request.ordering.method = m_options.ordering;
  request.ordering.manyFactorizations = m_options.manyFactorizations;
  request.ordering.forSequence = m_options.reuseOrdering;
  request.ordering.flopCost = flopCost;
  if (m_progress.wanted()) {
    request.ordering.poll = [](void* context) { static_cast<Progress*>(context)->report(0); };
    request.ordering.pollContext = &m_progress;
  }
  request.given = constraints.given ? &*constraints.given : nullptr;
  request.schur = constraints.schur.empty() ? nullptr : &constraints.schur;
  request.partner = strategy.partner;
  request.emptyDiagonals = strategy.emptyDiagonals;
  const PreviousOrder previous = strategy.last ? viewOf(*strategy.last) : PreviousOrder();
  if (strategy.last) request.previous = &previous;
  order = choosePivotOrder(pattern, request, loops());
  m_progress.report(kOrderingShare);

  layout.problem = problem;
  layout.origin = {order.fixed, strategy.emptyDiagonals, 0};
  // An order that the caller has fixed keeps no pairs together.
  for (Index k = 0; strategy.partner && !order.fixed && k < pattern.size(); ++k)
    layout.origin.pairs += (*strategy.partner)[k] > k;
  layout.kernels = m_options.kernels;
  layout.history = order.history;
  layout.predicted.factorNonZeros = order.ordering.tree.nonZeros;
  layout.predicted.flops = order.ordering.tree.flops;
  layout.predicted.ordering = order.ordering.method;
  layout.predicted.orderingReused = order.reused;
}

SymbolicFactor Analysis::partition(int shift, SubtreeKinds subtrees) const {
  return analyze(*layout.problem.pattern, order, {m_options.blockSize, m_options.amalgamation, shift, subtrees},
                 loops());
}

double Analysis::finish() {
  m_progress.report(1);
  return m_watch.seconds();
}

}  // namespace dagchol

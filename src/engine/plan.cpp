// SPDX-License-Identifier: MPL-2.0
#include "engine/plan.h"

#include "analysis/cost_model.h"
#include "support/stopwatch.h"

namespace dagchol {
namespace {

/// The share of an analysis that is reported as done once the order is known.
constexpr double kOrderingShare = 0.8;

/// The time of a flop, relative to real double precision.
template <class Scalar>
constexpr double kFlopCost = kParts<Scalar>* kParts<Scalar> * sizeof(RealOf<Scalar>) / 8.0;

}  // namespace

template <class Scalar>
Plan<Scalar>::Plan(const Pattern& pattern, Form form, const OrderConstraints& constraints,
                   const OrderStrategy& strategy, const Settings& settings, Threads& threads)
    : emptyDiagonals(strategy.emptyDiagonals), paired(strategy.partner != nullptr) {
  const Stopwatch watch;
  const Eigen::DagOptions& options = settings.options;
  Progress progress(options, Eigen::DagPhase::Analysis);
  progress.report(0);
  const double size = pattern.size();
  const auto executor = threads.executorFor(cost::kAnalysisEntry * (size + pattern.entries()), settings);
  const ForkJoin loops(*executor);

  PivotOrderRequest request;
  request.ordering.method = options.ordering;
  request.ordering.manyFactorizations = options.manyFactorizations;
  request.ordering.flopCost = kFlopCost<Scalar>;
  if (progress.wanted()) {
    request.ordering.poll = [](void* context) { static_cast<Progress*>(context)->report(0); };
    request.ordering.pollContext = &progress;
  }
  request.given = constraints.given ? &*constraints.given : nullptr;
  request.schur = constraints.schur.empty() ? nullptr : &constraints.schur;
  request.partner = strategy.partner;
  request.emptyDiagonals = strategy.emptyDiagonals;
  PivotOrder pivotOrder = choosePivotOrder(pattern, request, loops);
  progress.report(kOrderingShare);

  const EliminationTree& tree = pivotOrder.ordering.tree;
  m_fixed = pivotOrder.fixed;
  statistics.factorNonZeros = tree.nonZeros;
  statistics.flops = tree.flops;
  statistics.ordering = pivotOrder.ordering.method;
  double bytes = (size + pattern.entries()) * (sizeof(Index) + sizeof(Scalar));
  // Options that only mean something for blocks are taken as a wish for them.
  const bool wantsBlocks = options.blockSize > 0 || options.kernels != Eigen::DagKernels::Auto;
  const bool needsBlocks = strategy.pivoting || request.schur || constraints.forceNodal;
  if (size == 0 || (!wantsBlocks && !needsBlocks && cost::preferColumns(size, tree.flops))) {
    pivotOrder.separateUnknowns();
    columns.emplace(columnStructure(pattern, std::move(pivotOrder.ordering.order), tree, true), form);
    statistics.storedEntries = tree.nonZeros;
    statistics.nodes = pattern.size();
    bytes += (3.0 * static_cast<double>(tree.nonZeros) + 2.0 * pattern.entries() + 4 * size) * sizeof(Index);
  } else {
    const Kernels<Scalar>& kernels = chooseKernels<Scalar>(options.kernels, form.hermitian);
    nodal.emplace(analyze(pattern, pivotOrder, {options.blockSize, options.amalgamation, kernels.shift()}, loops),
                  kernels, form);
    if (m_fixed) m_fixedOrder = std::move(pivotOrder.ordering.order);
    numberRows();
    statistics.storedEntries = nodal->symbolic.offset.back();
    statistics.nodes = nodal->symbolic.tree.nodes();
    bytes += nodal->symbolic.bytes();
  }
  statistics.bytesNeeded =
      static_cast<Offset>(bytes + (static_cast<double>(statistics.storedEntries) + 2 * size) * sizeof(Scalar));
  progress.report(1);
  statistics.analysisSeconds = watch.seconds();
}

template <class Scalar>
double Plan<Scalar>::seconds() const {
  return nodal ? nodal->symbolic.seconds * kFlopCost<Scalar> : 0;
}

DAGCHOL_INSTANTIATE(Plan);

}  // namespace dagchol

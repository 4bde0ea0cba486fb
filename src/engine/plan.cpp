// SPDX-License-Identifier: MPL-2.0
#include "engine/plan.h"

#include "analysis/cost_model.h"
#include "graph/large_vector.h"
#include "support/stopwatch.h"

namespace dagchol {
namespace {

/// The share of an analysis that is reported as done once the order is known.
constexpr double kOrderingShare = 0.8;

/// The time of a flop, relative to real double precision.
template <class Scalar>
constexpr double kFlopCost = kParts<Scalar>* kParts<Scalar> * sizeof(RealOf<Scalar>) / 8.0;

double straysOf(const EliminationTree& tree) {
  Index strays = 0;
  for (Index k = 0; k < sizeOf(tree.parent); ++k)
    strays += tree.parent[k] != kNone && cost::isStray(tree.below[k], tree.below[tree.parent[k]]);
  return strays;
}

}  // namespace

template <class Scalar>
Plan<Scalar>::Plan(const Pattern& pattern, Form form, const OrderConstraints& constraints,
                   const OrderStrategy& strategy, const Settings& settings, Threads& threads)
    : emptyDiagonals(strategy.emptyDiagonals), m_kernels(settings.options.kernels) {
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
  request.ordering.forSequence = options.reuseOrdering;
  PreviousOrder previous;
  if (const LastOrder* last = strategy.last) {
    previous = {last->pattern.get(), last->symbolic ? &last->symbolic->tree : nullptr,
                last->symbolic ? nullptr : &last->order, last->history};
    request.previous = &previous;
  }
  PivotOrder pivotOrder = choosePivotOrder(pattern, request, loops);
  progress.report(kOrderingShare);

  m_history = pivotOrder.history;
  m_predicted.orderingReused = pivotOrder.reused;
  for (Index k = 0; strategy.partner && k < pattern.size(); ++k) pairs += (*strategy.partner)[k] > k;
  const EliminationTree& tree = pivotOrder.ordering.tree;
  m_fixed = pivotOrder.fixed;
  // Options that only mean something for blocks are taken as a wish for them.
  const bool wantsBlocks = options.blockSize > 0 || options.kernels != Eigen::DagKernels::Auto;
  const bool needsBlocks = strategy.pivoting || request.schur || constraints.forceNodal;
  if (size == 0 || (!wantsBlocks && !needsBlocks && cost::preferColumns(size, tree.flops, straysOf(tree)))) {
    pivotOrder.separateUnknowns();
    columns.emplace(columnStructure(pattern, std::move(pivotOrder.ordering.order), tree, true), form);
  } else {
    const Kernels<Scalar>& kernels = chooseKernels<Scalar>(options.kernels, form.hermitian);
    nodal.emplace(analyze(pattern, pivotOrder, {options.blockSize, options.amalgamation, kernels.shift()}, loops),
                  kernels, form);
    if (m_fixed) m_fixedOrder = std::move(pivotOrder.ordering.order);
    position = inversePermutation(nodal->order(), loops);
  }
  predict(pattern, tree, pivotOrder.ordering.method);
  progress.report(1);
  m_predicted.analysisSeconds = watch.seconds();
  m_statistics = m_predicted;
}

template <class Scalar>
Plan<Scalar>::Plan(const Pattern& pattern, Form form, PlanOutline outline, const Settings& settings, Threads& threads)
    : emptyDiagonals(outline.emptyDiagonals),
      pairs(outline.pairs),
      m_kernels(outline.kernels),
      m_fixed(outline.fixed),
      m_fixedOrder(std::move(outline.shownOrder)) {
  if (outline.inColumns) {
    columns.emplace(columnStructure(pattern, std::move(outline.tree.order), outline.columns, true), form);
  } else {
    const auto executor = threads.executorFor(cost::kAnalysisEntry * pattern.entries(), settings);
    const Kernels<Scalar>& kernels = chooseKernels<Scalar>(m_kernels, form.hermitian);
    nodal.emplace(analyzeTree(pattern, std::move(outline.tree), outline.columns.flops,
                              {outline.blockSize, 0, kernels.shift()}, ForkJoin(*executor)),
                  kernels, form);
    numberRows();
  }
  m_history = {outline.columns.flops, pattern.entries(), outline.method};
  countsAreTrusted = outline.inColumns;
  predict(pattern, outline.columns, outline.method);
  m_statistics = m_predicted;
}

template <class Scalar>
void Plan<Scalar>::predict(const Pattern& pattern, const EliminationTree& tree, Eigen::DagOrderingMethod method) {
  const double size = pattern.size();
  m_predicted.factorNonZeros = tree.nonZeros;
  m_predicted.flops = tree.flops;
  m_predicted.ordering = method;
  m_predicted.storedEntries = columns ? tree.nonZeros : nodal->symbolic.offset.back();
  m_predicted.nodes = columns ? pattern.size() : nodal->symbolic.tree.nodes();
  const double matrix = (size + pattern.entries()) * (sizeof(Index) + sizeof(Scalar));
  const double indices =
      columns ? (3.0 * static_cast<double>(tree.nonZeros) + 2.0 * pattern.entries() + 4 * size) * sizeof(Index)
              : nodal->symbolic.bytes();
  m_predicted.bytesNeeded = static_cast<Offset>(
      matrix + indices + (static_cast<double>(m_predicted.storedEntries) + 2 * size) * sizeof(Scalar));
}

template <class Scalar>
LastOrder Plan<Scalar>::lastOrder(bool withNodes) const {
  if (nodal && withNodes) return {nullptr, nodal->analysis(), {}, m_history};
  return {nullptr, nullptr, analysedOrder(), m_history};
}

template <class Scalar>
std::unique_ptr<PlanMemory<Scalar>> Plan<Scalar>::giveMemory() {
  if (m_memory) nodal->swapEntries(m_memory->entries);
  return std::move(m_memory);
}

template <class Scalar>
void Plan<Scalar>::takeMemory(std::unique_ptr<PlanMemory<Scalar>> memory) {
  if (!memory || !nodal || memory->entries.capacity() > 2 * storedEntries() * kParts<Scalar>) return;
  for (Scratch<Scalar>& scratch : memory->workspace.scratch) scratch.mappedBlock = nullptr;
  nodal->swapEntries(memory->entries);
  m_memory.swap(memory);
}

template <class Scalar>
PlanOutline Plan<Scalar>::outline() const {
  PlanOutline result{columns.has_value(),
                     {},
                     {},
                     m_fixedOrder,
                     m_fixed,
                     m_predicted.ordering,
                     emptyDiagonals,
                     pairs,
                     m_kernels,
                     nodal ? nodal->symbolic.blockSize : 0};
  result.columns.nonZeros = m_predicted.factorNonZeros;
  result.columns.flops = m_predicted.flops;
  AssemblyTree& tree = result.tree;
  tree.order = nodal ? nodal->symbolic.tree.order : columns->structure.order;
  tree.rowStart = nodal ? nodal->symbolic.tree.rowStart : columns->structure.start;
  tree.rowList = nodal ? nodal->symbolic.tree.rowList : columns->structure.row;
  if (nodal) tree.first = nodal->symbolic.tree.first;
  for (Index col = 0; columns && col <= tree.size(); ++col) tree.first.push_back(col);
  return result;
}

template <class Scalar>
void Plan<Scalar>::adoptFactor() {
  m_statistics.kernels = columns ? "columns" : nodal->kernels.name();
  if (columns) return;
  numberRows();
  m_statistics.pivoted = nodal->pivoted;
  m_statistics.delayedPivots = nodal->delays;
  m_statistics.storedEntries += nodal->widenedEntries;
  m_statistics.bytesNeeded += nodal->widenedEntries * static_cast<Offset>(sizeof(Scalar));
}

template <class Scalar>
Index Plan<Scalar>::factorize(const Values<Scalar>& values, FactorizeRequest request, const Settings& settings,
                              Threads& threads) {
  const Eigen::DagOptions& options = settings.options;
  if (std::exchange(m_inOrderFlushed, std::nullopt) != request.flush || request.pivoting) request.changed = nullptr;
  // The machine's memory is asked for only once, since that takes a few system calls.
  if (!request.changed && (options.memoryLimit > 0 || m_statistics.tasks == 0)) {
    checkMemory(static_cast<double>(m_predicted.bytesNeeded), options.memoryLimit);
  }
  request.pivotThreshold = options.pivotThreshold;
  request.allowSingular = settings.allowSingular;
  request.memoryLimit = options.memoryLimit;
  m_statistics = m_predicted;
  m_trace.clear();
  Progress progress(options, Eigen::DagPhase::Factorization);
  progress.report(0);
  const Index failed =
      columns ? factorizeColumns(values, request, options.trace, progress)
              : factorizeNodes(values, request, options.trace, progress, *threads.executorFor(seconds(), settings));
  if (failed != kNone) return failed;
  progress.report(1);
  if (!request.pivoting) m_inOrderFlushed = request.flush;
  return kNone;
}

template <class Scalar>
Index Plan<Scalar>::factorizeColumns(const Values<Scalar>& values, const FactorizeRequest& request, bool trace,
                                     Progress& progress) {
  Index failed = kNone;
  const auto work = [&] { failed = columns->factorize(values, request.changed, progress); };
  if (trace) {
    Monitor monitor(progress, true, 1);
    monitor.watch(TaskKind::Subtree, 0, 0, 0, work);
    m_trace = monitor.trace();
  } else {
    work();
  }
  m_statistics.threads = m_statistics.partitions = 1;
  m_statistics.nodesFactorized = columns->rowsComputed;
  m_statistics.tasks = 1;
  m_statistics.kernels = "columns";
  return failed == kNone ? kNone : order()[failed];
}

template <class Scalar>
Index Plan<Scalar>::factorizeNodes(const Values<Scalar>& values, const FactorizeRequest& request, bool trace,
                                   Progress& progress, const Executor& executor) {
  NodalFactor<Scalar>& factor = *nodal;
  m_statistics.threads = executor.threads();
  m_statistics.partitions = executor.partitions();
  if (request.pivoting != factor.pivoted || factor.reordered) ++reorderings;
  if (!m_memory) m_memory.reset(new PlanMemory<Scalar>());
  Monitor monitor(progress, trace, executor.threads());
  const FactorizeResult result = dagchol::factorize(factor, values, m_memory->workspace, request, executor, monitor);
  if (factor.reordered) ++reorderings;
  m_trace = monitor.trace();
  m_statistics.nodesFactorized = result.nodesComputed;
  m_statistics.tasks = sizeOf(factor.symbolic.subtrees.list) + factor.symbolic.dag.blocks();
  m_statistics.kernels = factor.kernels.name();
  m_statistics.pivoted = request.pivoting;
  if (result.failedColumn == kNone) adoptFactor();
  return result.failedColumn;
}

template <class Scalar>
void Plan<Scalar>::numberRows() {
  if (!position.empty() && !m_numberedByPivots && !nodal->reordered) return;
  const Array<Index>& unknowns = nodal->order();
  position.resize(unknowns.size());
  for (Index k = 0; k < sizeOf(unknowns); ++k) position[unknowns[k]] = k;
  m_numberedByPivots = nodal->reordered;
}

template <class Scalar>
Eigen::DagStatistics Plan<Scalar>::statistics() const {
  Eigen::DagStatistics result = m_statistics;
  result.trace = m_trace.empty() ? nullptr : m_trace.data();
  result.traceSize = m_trace.size();
  return result;
}

template <class Scalar>
double Plan<Scalar>::seconds() const {
  return nodal ? nodal->symbolic.seconds * kFlopCost<Scalar> : 0;
}

DAGCHOL_INSTANTIATE(Plan);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#include "distributed/spread_plan.h"

#include <string_view>

#include "analysis/cost_model.h"
#include "engine/input.h"
#include "factor/factorize.h"
#include "platform/system_memory.h"
#include "runtime/float_mode.h"
#include "runtime/threads.h"

namespace dagchol::distributed {
namespace {

Offset layoutDigest(const SymbolicFactor& symbolic) {
  const auto digest = [](const auto& numbers) {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof numbers[0]});
  };
  const std::array shape{symbolic.shift, symbolic.blockSize};
  return static_cast<Offset>(digest(symbolic.tree.order) ^ (digest(symbolic.offset) << 1) ^ (digest(shape) << 2));
}

/// Ranks that disagreed about the layout would wait for each other's messages for ever.
void requireSameLayout(const Communicator& ranks, Offset mine) {
  const Array<Offset> all = ranks.gather(mine);
  if (std::count(all.begin(), all.end(), mine) == ranks.size()) return;
  throw BadInput(
      "the ranks laid the factor out differently: if their processors have vectors of different widths, "
      "set options().kernels to Blas");
}

}  // namespace

template <class Scalar>
SpreadPlan<Scalar>::SpreadPlan(const Communicator& ranks, const Pattern& pattern, Form form,
                               const Array<Index>* partner, const Settings& settings) {
  const Stopwatch watch;
  const Eigen::DagOptions& options = settings.options;
  Progress progress(options, Eigen::DagPhase::Analysis);
  progress.report(0);
  const Kernels<Scalar>& kernels = chooseKernels<Scalar>(options.kernels, form.hermitian);
  const double entries = static_cast<double>(pattern.size()) + pattern.entries();
  SymbolicFactor symbolic;
  {
    Settings local = settings;
    local.threads = RankWorkers::wanted(ranks, settings.threads);
    Threads threads;
    const auto executor = threads.executorFor(cost::kAnalysisEntry * entries, local);
    PivotOrderRequest request;
    request.ordering.method = options.ordering;
    request.ordering.manyFactorizations = options.manyFactorizations;
    request.ordering.flopCost = kParts<Scalar> * sizeof(Scalar) / 8.0;
    request.partner = partner;
    if (form.withDiagonal && !partner) request.emptyDiagonals = EmptyDiagonals::AfterNeighbours;
    const PivotOrder order = choosePivotOrder(pattern, request, ForkJoin(*executor));
    statistics.factorNonZeros = order.ordering.tree.nonZeros;
    statistics.flops = order.ordering.tree.flops;
    statistics.ordering = order.ordering.method;
    symbolic = analyze(pattern, order,
                       {options.blockSize, options.amalgamation, kernels.shift(), SubtreeKinds::SmallWithElements},
                       ForkJoin(*executor));
  }
  m_digest = layoutDigest(symbolic);
  statistics.storedEntries = symbolic.offset.back();
  statistics.nodes = symbolic.tree.nodes();
  m_factor.emplace(ranks, std::move(symbolic), kernels, form);
  m_solve.emplace(*m_factor);
  // What the analysis has freed is as large on every rank as on one, and the factor cannot reuse it.
  platform::trimHeap();
  statistics.bytesNeeded = m_factor->bytes() + static_cast<Offset>(entries) * (sizeof(Index) + sizeof(Scalar));
  progress.report(1);
  statistics.analysisSeconds = watch.seconds();
}

template <class Scalar>
Index SpreadPlan<Scalar>::factorize(const Values<Scalar>& values, const RankWorkers& workers,
                                    const Settings& settings) {
  requireSameLayout(m_factor->ranks, m_digest);
  checkMemory(static_cast<double>(statistics.bytesNeeded), settings.options.memoryLimit);
  Progress progress(settings.options, Eigen::DagPhase::Factorization);
  progress.report(0);
  Monitor monitor(progress, settings.options.trace, workers.count());
  Index failed = kNone;
  {
    const FloatMode mode(mayFlush(values, Executor::serial()));
    failed = m_factor->factorize(values, workers, monitor);
  }
  const SymbolicFactor& symbolic = m_factor->nodal.symbolic;
  m_trace = monitor.trace();
  statistics.trace = settings.options.trace ? m_trace.data() : nullptr;
  statistics.traceSize = m_trace.size();
  statistics.nodesFactorized = statistics.nodes;
  statistics.tasks = sizeOf(symbolic.subtrees.list) + symbolic.dag.blocks();
  statistics.threads = workers.count();
  statistics.partitions = 1;
  statistics.kernels = m_factor->nodal.kernels.name();
  if (failed != kNone) return order()[failed];
  progress.report(1);
  return kNone;
}

DAGCHOL_INSTANTIATE(SpreadPlan);

}  // namespace dagchol::distributed

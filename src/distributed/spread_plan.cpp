// SPDX-License-Identifier: MPL-2.0
#include "distributed/spread_plan.h"

#include <string_view>

#include "cost/cost_model.h"
#include "factor/nodal/tasks/factorize.h"
#include "factor/settings.h"
#include "planning/analysis.h"
#include "platform/system_memory.h"
#include "runtime/float_mode.h"
#include "runtime/threads.h"
#include "support/bad_input.h"
#include "support/on_exit.h"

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
SpreadPlan<Scalar>::SpreadPlan(const Communicator& ranks, std::shared_ptr<const Pattern> pattern, Form form,
                               const Array<Index>* partner, const Settings& settings) {
  const Stopwatch watch;
  const Kernels<Scalar>& kernels = chooseKernels<Scalar>(settings.options.kernels, form.hermitian);
  const Offset entries = Offset{pattern->size()} + pattern->entries();
  SymbolicFactor symbolic;
  {
    Settings local = borrowed(settings);
    local.threads = RankWorkers::wanted(ranks, settings.threads);
    // It is each rank's own, and would change the order.
    local.options.reuseOrdering = false;
    Threads threads;
    SolveMemory unused;
    const bool postpones = form.withDiagonal && !partner;
    Analysis analysis({form, std::move(pattern), std::make_shared<const OrderConstraints>()},
                      {postpones ? EmptyDiagonals::AfterNeighbours : EmptyDiagonals::Ignore, partner},
                      kFlopCost<Scalar>, {local, threads, unused});
    symbolic = analysis.partition(kernels.shift(), SubtreeKinds::SmallWithElements);
    statistics = analysis.layout.predicted;
    analysis.finish();
  }
  m_digest = layoutDigest(symbolic);
  statistics.storedEntries = symbolic.offset.back();
  statistics.nodes = symbolic.tree.nodes();
  m_factor.emplace(ranks, std::move(symbolic), kernels, form);
  m_solve.emplace(*m_factor);
  // What the analysis has freed is as large on every rank as on one, and the factor cannot reuse it.
  platform::trimHeap();
  statistics.bytesNeeded = m_factor->bytes() + entries * Offset{sizeof(Index) + sizeof(Scalar)};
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

template <class Scalar>
void SpreadPlan<Scalar>::solvePinned(const Array<Index>& positions, Columns<const Scalar> b, Columns<Scalar> x,
                                     const RankWorkers& workers) {
  // One solver takes one solve at a time, so the factor may be changed for it.
  Array<Scalar> kept(positions.size());
  const auto exchange = [&] {
    for (Index k = 0; k < sizeOf(positions); ++k) std::swap(kept[k], m_factor->nodal.diagonal.inverse[positions[k]]);
  };
  exchange();
  const OnExit restore(exchange);
  solve(b, x, workers);
}

DAGCHOL_INSTANTIATE(SpreadPlan);

}  // namespace dagchol::distributed

// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/tasks/block_tasks.h"

#include "factor/nodal/tasks/block_flow.h"
#include "runtime/crew.h"
#include "runtime/flow_executor.h"
#include "runtime/fused_flow.h"

namespace dagchol {
namespace {

/// A block goes back to the queue after this long: longer keeps it in cache, shorter lets urgent tasks by.
constexpr double kTurnSeconds = 1e-3;
/// A flow has about this many epochs. More free the elements sooner; fewer make longer tasks.
constexpr Index kFlowEpochs = 32;

Index blocksOf(const BlockDag& dag, const TopNode& top) {
  return dag.blockAt(top, top.rowBlocks, top.shape.panels() - 1) - dag.blockAt(top, 0, 0);
}

/// Shows each step of a job to the monitor.
class WatchedJob final : public StagedJob {
 public:
  WatchedJob(StagedJob& job, Monitor& monitor, Index task) : m_job(job), m_monitor(monitor), m_task(task) {}

  Index advance(int worker) override {
    Index items = 0;
    m_monitor.watch(TaskKind::Pivot, m_task, 0, worker, [&] { items = m_job.advance(worker); });
    return items;
  }
  void work(Index item, int worker) override {
    m_monitor.watch(TaskKind::Pivot, m_task, 0, worker, [&] { m_job.work(item, worker); });
  }

 private:
  StagedJob& m_job;
  Monitor& m_monitor;
  Index m_task;
};

}  // namespace

BlockTasks::BlockTasks(const SymbolicFactor& symbolic, BlockOperations& operations, Monitor& monitor,
                       const Selection* selection, Array<StagedJob*> pivotJobs, int threads)
    : m_symbolic(symbolic),
      m_dag(symbolic.dag),
      m_lists(symbolic, !pivotJobs.empty()),
      m_operations(operations),
      m_monitor(monitor),
      m_selection(selection),
      m_pivotJobs(std::move(pivotJobs)),
      m_gangs(m_pivotJobs.size()),
      m_subtrees(sizeOf(symbolic.subtrees.list)),
      m_threads(threads),
      m_done(symbolic.dag.blocks(), 0) {
  for (Index top = 0; top < sizeOf(m_gangs); ++top) {
    const Index blocks = blocksOf(m_dag, m_dag.tops[top]);
    m_gangs[top].form(blocks, std::min(blocks, threads), stageEvent(top), nodeEvent(top));
  }
  if (monitor.wantsProgress()) monitor.expect(m_lists.totalSeconds());
}

float BlockTasks::home(Index task) const {
  return m_symbolic.homeOf(task < m_subtrees ? m_symbolic.subtrees.list[task].firstNode
                                             : m_dag.topOf(task - m_subtrees).node);
}

Dependency BlockTasks::needOf(const Update& update) const {
  if (update.panel == kNone) return {m_symbolic.subtrees.ofNode[update.node]};
  const Index source = m_dag.panels[update.panel].top;
  if (!m_pivotJobs.empty()) return {nodeEvent(source)};
  return {panelEvent(update.panel), m_dag.tops[source].rowBlocks - m_dag.tops[source].shape.panels()};
}

BlockTasks::Needs BlockTasks::needsOf(Index block, const Operation& operation) const {
  if (operation.source.update) return {needOf(*operation.source.update)};
  const Index panel = m_dag.panelOf(block).index;
  const auto finished = [&](Index row, Index col) {
    return Dependency{m_subtrees + m_dag.blockAt(m_dag.topOf(block), row, col)};
  };
  if (operation.kind == TaskKind::UpdateInternal)
    return {finished(m_dag.rowBlockOf(block), operation.source.panel), finished(panel, operation.source.panel)};
  if (operation.kind == TaskKind::SolveBlock) return {finished(panel, panel)};
  // A block is loaded when it is first needed, and is then in cache.
  if (operation.kind == TaskKind::Assemble && !m_dag.updates(block).empty()) return {needOf(m_dag.updates(block)[0])};
  return {};
}

Index BlockTasks::priorityOf(Index block) const {
  // The first step is the load.
  const bool awaitsElements = std::max(m_done[block], 1) <= m_dag.updatesToLastElement[block];
  return awaitsElements ? elementPriority() : elementPriority() + 1 + m_subtrees + m_dag.panelOf(block).rank;
}

Step BlockTasks::finishBlock(Index block) const {
  const bool belowOwnRows = m_dag.rowBlockOf(block) >= m_dag.topOf(block).shape.panels();
  return Step::finish(m_subtrees + block, belowOwnRows ? panelEvent(m_dag.panelOfBlock[block]) : kNone);
}

Step BlockTasks::start(Index task) {
  if (task < m_subtrees) {
    if (m_selection && !m_selection->subtrees[task]) return Step::finish(task);
    return Step::wait({}, elementPriority() + 1 + task);
  }
  const Index block = task - m_subtrees;
  if (m_selection && !m_selection->tops[m_dag.panelOf(block).top]) return finishBlock(block);
  const Needs load = needsOf(block, m_lists.at(block, 0));
  return Step::wait(load[0], priorityOf(block));
}

Source BlockTasks::readySource(Index block, Index step, const EventCounts& counts) const {
  if (step == m_lists.count(block)) return {};
  const Operation operation = m_lists.at(block, step);
  const Needs needs = needsOf(block, operation);
  return counts.met(needs[0]) && counts.met(needs[1]) ? operation.source : Source();
}

Step BlockTasks::pivot(Index block, int worker) {
  const Index top = m_dag.panelOf(block).top;
  const Panel& first = m_dag.panels[m_dag.tops[top].firstPanel];
  Step step;
  m_monitor.watch(TaskKind::Pivot, m_subtrees + block, 0, worker, [&] {
    step = block - first.firstBlock < m_threads ? m_gangs[top].step(*m_pivotJobs[top], first.rank, worker)
                                                : m_gangs[top].leave(*m_pivotJobs[top], worker);
  });
  return step;
}

Step BlockTasks::run(Index task, const EventCounts& counts, int worker) {
  if (task < m_subtrees) {
    m_monitor.watch(TaskKind::Subtree, task, m_symbolic.subtrees.list[task].seconds, worker,
                    [&] { m_operations.factorizeSubtree(task, worker); });
    return Step::finish(task);
  }
  const Index block = task - m_subtrees;
  double spent = 0;
  for (const Index count = m_lists.count(block); m_done[block] < count; ++m_done[block]) {
    const Operation next = m_lists.at(block, m_done[block]);
    const Needs needs = needsOf(block, next);
    for (const Dependency need : needs) {
      if (!counts.met(need)) return Step::wait(need, priorityOf(block));
    }
    if (spent > kTurnSeconds) return Step::wait({}, priorityOf(block));
    m_monitor.watch(next.kind, task, next.seconds, worker,
                    [&] { m_operations.apply(block, next, readySource(block, m_done[block] + 1, counts), worker); });
    spent += next.seconds;
  }
  return m_pivotJobs.empty() ? finishBlock(block) : pivot(block, worker);
}

bool BlockTasks::runAsFlow(const FlowExecutor& executor) {
  const BlockFlow stream(m_symbolic,
                         {analysedSourceOrder(m_symbolic), kFlowEpochs, m_selection, !m_pivotJobs.empty(), m_threads});
  Array<Crew> crews(m_pivotJobs.size());
  const auto runTask = [&](Index task, int worker) {
    if (stream.job(task).kind != BlockFlow::Job::kPivoting) return stream.run(task, m_operations, m_monitor, worker);
    const Index top = stream.job(task).which;
    WatchedJob job(*m_pivotJobs[top], m_monitor, m_subtrees + m_dag.blockAt(m_dag.tops[top], 0, 0));
    crews[top].join(job, worker);
  };
  const FusedFlow fused(
      stream.flow(), [&](Index task) { return stream.seconds(task); }, m_threads);
  executor.runFlow(fused.flow, [&](Index task, int worker) {
    for (Index part = fused.start[task]; part < fused.start[task + 1]; ++part) runTask(part, worker);
  });
  return true;
}

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#include "factor/block_tasks.h"

#include "analysis/cost_model.h"

namespace dagchol {
namespace {

/// A block goes back to the queue after this long: longer keeps it in cache, shorter lets urgent tasks by.
constexpr double kTurnSeconds = 1e-3;

Index blocksOf(const BlockDag& dag, const TopNode& top) {
  return dag.blockAt(top, top.rowBlocks, top.shape.panels() - 1) - dag.blockAt(top, 0, 0);
}

}  // namespace

BlockTasks::BlockTasks(const SymbolicFactor& symbolic, BlockOperations& operations, Monitor& monitor,
                       const Selection* selection, std::vector<StagedJob*> pivotJobs, int threads)
    : m_symbolic(symbolic),
      m_dag(symbolic.dag),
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
  if (monitor.wantsProgress()) monitor.expect(totalSeconds());
}

double BlockTasks::totalSeconds() const {
  double total = 0;
  for (const Subtree& subtree : m_symbolic.subtrees.list) total += subtree.seconds;
  for (Index block = 0; block < m_dag.blocks(); ++block) {
    for (Index step = 0; step < operationCount(block); ++step) total += operationAt(block, step).seconds;
  }
  return total;
}

float BlockTasks::home(Index task) const {
  return m_symbolic.homeOf(task < m_subtrees ? m_symbolic.subtrees.list[task].firstNode
                                             : m_dag.topOf(task - m_subtrees).node);
}

Index BlockTasks::operationCount(Index block) const {
  const bool factorizedInBlocks = m_pivotJobs.empty() && m_dag.topOf(block).node != m_symbolic.tree.schurNode;
  return 1 + m_dag.updates(block).size() + (factorizedInBlocks ? m_dag.panelOf(block).index + 1 : 0);
}

BlockTasks::Operation BlockTasks::operationFromDescendant(const Update& update) const {
  const double entries = static_cast<double>(update.endRow - update.firstRow) * (update.endCol - update.firstCol);
  if (update.panel == kNone) {
    return {TaskKind::Assemble, {&update}, {{{m_symbolic.subtrees.ofNode[update.node]}}}, cost::kScatter * entries};
  }
  const Panel& source = m_dag.panels[update.panel];
  const TopNode& top = m_dag.tops[source.top];
  const Dependency need = m_pivotJobs.empty() ? Dependency{panelEvent(update.panel), top.rowBlocks - top.shape.panels()}
                                              : Dependency{nodeEvent(source.top)};
  return {TaskKind::UpdateBetween, {&update}, {need}, (cost::kScatter + 2 * cost::kFlop * top.shape.width) * entries};
}

BlockTasks::Operation BlockTasks::operationAt(Index block, Index step) const {
  const Span<const Update> updates = m_dag.updates(block);
  if (step > 0 && step <= updates.size()) return operationFromDescendant(updates[step - 1]);

  const TopNode& top = m_dag.topOf(block);
  const Index panel = m_dag.panelOf(block).index;
  const Index rowBlock = m_dag.rowBlockOf(block);
  const double entries = static_cast<double>(top.rowEnd(rowBlock) - top.rowStart(rowBlock)) * top.shape.width;
  const double seconds = cost::kFlop * top.shape.width * entries;
  const auto finished = [&](Index row, Index col) { return Dependency{m_subtrees + m_dag.blockAt(top, row, col)}; };
  if (step == 0) {
    // The block is loaded when it is first needed, and is then in cache.
    Operation load{TaskKind::Assemble, {}, {}, cost::kEntry * entries};
    if (!updates.empty()) load.needs = operationFromDescendant(updates[0]).needs;
    return load;
  }
  const Index source = step - 1 - updates.size();
  if (source < panel) {
    return {TaskKind::UpdateInternal,
            {nullptr, source},
            {finished(rowBlock, source), finished(panel, source)},
            2 * seconds};
  }
  if (rowBlock == panel) return {TaskKind::FactorizeBlock, {}, {}, seconds / 2};
  return {TaskKind::SolveBlock, {}, {finished(panel, panel)}, seconds};
}

Index BlockTasks::priorityOf(Index block, const Operation& next) const {
  const bool awaitsSubtree = next.needs[0].event != kNone && next.needs[0].event < m_subtrees;
  return awaitsSubtree ? elementPriority() : elementPriority() + 1 + m_subtrees + m_dag.panelOf(block).rank;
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
  const Operation load = operationAt(block, 0);
  return Step::wait(load.needs[0], priorityOf(block, load));
}

Source BlockTasks::readySource(Index block, Index step, const EventCounts& counts) const {
  if (step == operationCount(block)) return {};
  const Operation operation = operationAt(block, step);
  return counts.met(operation.needs[0]) && counts.met(operation.needs[1]) ? operation.source : Source();
}

void BlockTasks::apply(Index block, const Operation& operation, Source next, int worker) {
  switch (operation.kind) {
    case TaskKind::UpdateBetween:
      return m_operations.updateBetween(block, *operation.source.update, next, worker);
    case TaskKind::UpdateInternal:
      return m_operations.updateInternal(block, operation.source.panel, next, worker);
    case TaskKind::FactorizeBlock:
      return m_operations.factorizeBlock(block, worker);
    case TaskKind::SolveBlock:
      return m_operations.solveBlock(block, worker);
    default:
      if (operation.source.update) return m_operations.addElement(block, *operation.source.update, worker);
      return m_operations.loadBlock(block, worker);
  }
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
  for (const Index count = operationCount(block); m_done[block] < count; ++m_done[block]) {
    const Operation next = operationAt(block, m_done[block]);
    for (const Dependency need : next.needs) {
      if (!counts.met(need)) return Step::wait(need, priorityOf(block, next));
    }
    if (spent > kTurnSeconds) return Step::wait({}, priorityOf(block, next));
    m_monitor.watch(next.kind, task, next.seconds, worker,
                    [&] { apply(block, next, readySource(block, m_done[block] + 1, counts), worker); });
    spent += next.seconds;
  }
  return m_pivotJobs.empty() ? finishBlock(block) : pivot(block, worker);
}

}  // namespace dagchol

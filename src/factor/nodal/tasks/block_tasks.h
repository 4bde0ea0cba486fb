// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/tasks/block_operations.h"
#include "runtime/gang.h"

namespace dagchol {

/// The factorization as a task graph: one task for each subtree, and one for each block, which takes the block through
/// its fixed list of operations, as far as their sources are ready.
///
/// With pivoting a block stops after the updates from other nodes, and the node's tasks go on as a gang.
class BlockTasks final : public TaskGraph {
 public:
  using Selection = NodeSelection;

  /// `selection` is null for everything. `pivotJobs` has a job for each top node, or is empty for no pivoting.
  BlockTasks(const SymbolicFactor& symbolic, BlockOperations& operations, Monitor& monitor, const Selection* selection,
             Array<StagedJob*> pivotJobs, int threads);

  Index tasks() const override { return m_subtrees + m_dag.blocks(); }
  Index events() const override { return tasks() + sizeOf(m_dag.panels) + 2 * sizeOf(m_dag.tops); }
  float home(Index task) const override;
  Step start(Index task) override;
  Step run(Index task, const EventCounts& counts, int worker) override;
  bool runAsFlow(const FlowExecutor& executor) override;

 private:
  using Needs = std::array<Dependency, 2>;

  // Event k below tasks() says that task k has finished.
  Index panelEvent(Index panel) const { return tasks() + panel; }
  Index nodeEvent(Index top) const { return tasks() + sizeOf(m_dag.panels) + 2 * top; }
  Index stageEvent(Index top) const { return nodeEvent(top) + 1; }

  Needs needsOf(Index block, const Operation& operation) const;
  Dependency needOf(const Update& update) const;
  /// What holds memory until it is done goes first: nodes in the course of pivoting, by rank, and then elements.
  /// Subtrees follow, and last the other blocks, by rank.
  Index elementPriority() const { return sizeOf(m_dag.panels); }
  Index priorityOf(Index block) const;
  Source readySource(Index block, Index step, const EventCounts& counts) const;
  Step finishBlock(Index block) const;
  Step pivot(Index block, int worker);

  const SymbolicFactor& m_symbolic;
  const BlockDag& m_dag;
  OperationLists m_lists;
  BlockOperations& m_operations;
  Monitor& m_monitor;
  const Selection* m_selection;
  Array<StagedJob*> m_pivotJobs;
  Array<Gang> m_gangs;
  Index m_subtrees;
  int m_threads;
  /// Operations that each block has had.
  Array<Index> m_done;
};

}  // namespace dagchol

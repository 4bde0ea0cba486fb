// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/symbolic_factor.h"
#include "factor/monitor.h"
#include "runtime/gang.h"

namespace dagchol {

/// Where an update of a block comes from: another node, or a panel of the block's own, or nowhere.
struct Source {
  const Update* update = nullptr;
  Index panel = kNone;
};

/// The arithmetic behind BlockTasks. The simulator puts measured times in its place.
class BlockOperations {
 public:
  virtual ~BlockOperations() = default;
  virtual void factorizeSubtree(Index subtree, int worker) = 0;
  /// Zeroes a block and adds its entries of A.
  virtual void loadBlock(Index block, int worker) = 0;
  virtual void addElement(Index block, const Update& update, int worker) = 0;
  /// `next` is the source of the operation that follows, if it is ready to be fetched.
  virtual void updateBetween(Index block, const Update& update, Source next, int worker) = 0;
  /// `panel` is an earlier one of the block's node.
  virtual void updateInternal(Index block, Index panel, Source next, int worker) = 0;
  virtual void factorizeBlock(Index block, int worker) = 0;
  virtual void solveBlock(Index block, int worker) = 0;
};

/// The factorization as a task graph: one task for each subtree, and one for each block, which takes the block through
/// its fixed list of operations, as far as their sources are ready.
///
/// With pivoting a block stops after the updates from other nodes, and the node's tasks go on as a gang.
class BlockTasks final : public TaskGraph {
 public:
  /// The subtrees and top nodes to compute. The others hold their results already.
  struct Selection {
    std::vector<char> subtrees;
    std::vector<char> tops;
  };

  /// `selection` is null for everything. `pivotJobs` has a job for each top node, or is empty for no pivoting.
  BlockTasks(const SymbolicFactor& symbolic, BlockOperations& operations, Monitor& monitor, const Selection* selection,
             std::vector<StagedJob*> pivotJobs, int threads);

  Index tasks() const override { return m_subtrees + m_dag.blocks(); }
  Index events() const override { return tasks() + sizeOf(m_dag.panels) + 2 * sizeOf(m_dag.tops); }
  float home(Index task) const override;
  Step start(Index task) override;
  Step run(Index task, const EventCounts& counts, int worker) override;

 private:
  struct Operation {
    TaskKind kind;
    Source source;
    std::array<Dependency, 2> needs;
    double seconds;
  };

  // Event k below tasks() says that task k has finished.
  Index panelEvent(Index panel) const { return tasks() + panel; }
  Index nodeEvent(Index top) const { return tasks() + sizeOf(m_dag.panels) + 2 * top; }
  Index stageEvent(Index top) const { return nodeEvent(top) + 1; }

  Index operationCount(Index block) const;
  Operation operationAt(Index block, Index step) const;
  Operation operationFromDescendant(const Update& update) const;
  /// What holds memory until it is done goes first: nodes in the course of pivoting, by rank, and then elements.
  /// Subtrees follow, and last the other blocks, by rank.
  Index elementPriority() const { return sizeOf(m_dag.panels); }
  Index priorityOf(Index block, const Operation& next) const;
  Source readySource(Index block, Index step, const EventCounts& counts) const;
  void apply(Index block, const Operation& operation, Source next, int worker);
  Step finishBlock(Index block) const;
  Step pivot(Index block, int worker);
  double totalSeconds() const;

  const SymbolicFactor& m_symbolic;
  const BlockDag& m_dag;
  BlockOperations& m_operations;
  Monitor& m_monitor;
  const Selection* m_selection;
  std::vector<StagedJob*> m_pivotJobs;
  std::vector<Gang> m_gangs;
  Index m_subtrees;
  int m_threads;
  /// Operations that each block has had.
  std::vector<Index> m_done;
};

}  // namespace dagchol

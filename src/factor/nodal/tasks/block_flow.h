// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/tasks/block_operations.h"
#include "runtime/task_flow.h"

namespace dagchol {

/// The numbers of the data that a factorization's flow names. Subtree k is datum k, and stands for its elements.
class FlowData {
 public:
  explicit FlowData(const SymbolicFactor& symbolic)
      : m_subtrees(sizeOf(symbolic.subtrees.list)),
        m_blocks(symbolic.dag.blocks()),
        m_panels(sizeOf(symbolic.dag.panels)) {}

  Index block(Index which) const { return m_subtrees + which; }
  /// A panel's part of D, or of the diagonal of L. With pivoting that of a node's first panel stands for the node.
  Index pivots(Index panel) const { return block(m_blocks) + panel; }
  Index inverses(Index panel) const { return pivots(m_panels) + panel; }
  Index count() const { return inverses(m_panels); }

 private:
  Index m_subtrees;
  Index m_blocks;
  Index m_panels;
};

/// What updates come from, in the order in which every block takes them. Subtree k is source k, and the panels follow.
using SourceOrder = Array<Index>;

inline Index sourceOf(const SymbolicFactor& symbolic, const Update& update) {
  return update.panel == kNone ? symbolic.subtrees.ofNode[update.node] : sizeOf(symbolic.subtrees.list) + update.panel;
}

/// The order of listUpdates(): the subtrees, and then the panels by rank.
SourceOrder analysedSourceOrder(const SymbolicFactor& symbolic);

struct FlowRequest {
  SourceOrder sources;
  /// The stream is cut into about this many epochs, whose sources have equally many entries.
  Index epochs = 1;
  /// Null for everything.
  const NodeSelection* selection = nullptr;
  bool pivoting = false;
  /// With pivoting, the threads that may share a node.
  int threads = 1;
  /// Which parts of the diagonal the tasks name. In shared memory they come with the blocks.
  bool namesInverses = false;
  bool namesPivots = false;
};

/// The factorization as a sequential task flow. It is right-looking: each source is finished, and then sends its
/// updates. Consecutive small operations on one block wait for each other and make one task.
class BlockFlow {
 public:
  /// What a task does: a subtree, the steps [first, end) of a block's list, or a share in pivoting a top node,
  /// as member `first` of `end`.
  struct Job {
    enum Kind { kSubtree, kBlock, kPivoting } kind;
    Index which;
    Index first;
    Index end;
  };

  BlockFlow(const SymbolicFactor& symbolic, const FlowRequest& request);

  const TaskFlow& flow() const { return m_flow; }
  const Job& job(Index task) const { return m_jobs[task]; }
  /// The first task after each epoch. Once an epoch has ended, no task names the sources that it finished.
  const Array<Index>& epochEnds() const { return m_epochEnds; }

  /// The cost model's time. It is infinite for a member of a crew, which may have to wait for the others.
  double seconds(Index task) const { return m_seconds[task]; }
  /// For a task that is no pivoting.
  void run(Index task, BlockOperations& operations, Monitor& monitor, int worker) const;

 private:
  class Builder;

  const SymbolicFactor& m_symbolic;
  OperationLists m_lists;
  TaskFlow m_flow;
  Array<Job> m_jobs;
  Array<double> m_seconds;
  Array<Index> m_epochEnds;
};

}  // namespace dagchol

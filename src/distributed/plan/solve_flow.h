// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "distributed/plan/mapping.h"
#include "factor/nodal/tasks/block_flow.h"

namespace dagchol::distributed {

/// The two substitutions as one task flow. A block's tasks run where the block is, and rows of the vectors travel.
///
/// The data are runs of those rows: what each subtree sends to its ancestors; the rows of each panel; and for each
/// block row below a top node's own, the sum of what the node sends to its ancestors. Every sum has one order.
class SolveFlow {
 public:
  struct Job {
    enum Kind { kForwardSubtree, kPull, kForward, kBackward, kBackwardSubtree } kind;
    /// The subtree, or the blocks [first, end) of one panel. A pull gathers the descendants' sums for a diagonal block.
    Index first;
    Index end;

    bool isBackward() const { return kind == kBackward || kind == kBackwardSubtree; }
  };

  SolveFlow(const SymbolicFactor& symbolic, const SourceOrder& order, const Mapping& mapping);

  Index datumOfPanel(Index panel) const { return sizeOf(m_symbolic.subtrees.list) + panel; }
  /// The panel's rows for a block row among the node's own, and otherwise the sum.
  Index datumOfRows(Index top, Index rowBlock) const;
  /// Whether a pull takes this update of its block. The sums of a node stand for all of its panels and columns.
  bool isPulled(const Update& update) const {
    return update.firstRow == update.firstCol && (update.panel == kNone || m_dag.panels[update.panel].index == 0);
  }
  /// The datum that it takes it from.
  Index datumOf(const Update& update) const;

  TaskFlow flow;
  Array<Job> jobs;
  Array<int> rankOfTask;
  Array<Index> epochEnds;

 private:
  void add(Job job, int rank);
  void addForward(Index panel);
  void addBackward(Index panel);
  /// Names the panels that hold these positions, which ascend.
  void readRows(const Index* first, const Index* end);

  const SymbolicFactor& m_symbolic;
  const BlockDag& m_dag;
  const Mapping& m_mapping;
  /// The datum of each top node's first sum.
  Array<Index> m_firstSum;
};

}  // namespace dagchol::distributed

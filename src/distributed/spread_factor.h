// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "distributed/plan/factor_plan.h"
#include "distributed/rank_run.h"
#include "factor/nodal/storage/block_places.h"
#include "factor/nodal/tasks/factorization.h"

namespace dagchol::distributed {

/// One rank's part of a factor without pivoting. The analysis and the diagonal are whole on every rank.
template <class Scalar>
class SpreadFactor {
 public:
  using Real = RealOf<Scalar>;

  SpreadFactor(const Communicator& communicator, SymbolicFactor symbolic, const Kernels<Scalar>& kernels, Form form);
  SpreadFactor(const SpreadFactor&) = delete;
  SpreadFactor& operator=(const SpreadFactor&) = delete;

  /// Collective. Returns the earliest position on any rank whose pivot is unusable, or kNone.
  Index factorize(const Values<Scalar>& values, const RankWorkers& workers, Monitor& monitor);
  void release() {
    Buffer<Real> subtrees;
    nodal.swapEntries(subtrees);
    m_memory = {};
  }

  /// What this rank holds once it has factorized.
  Offset bytes() const;
  /// One of the rank's own blocks.
  Block<Scalar> block(Index which) const;

  /// Calls visit(first, end) on each run of positions whose pivots another rank computes.
  template <class Visit>
  void forOthersPositions(const Visit& visit) const {
    const SymbolicFactor& symbolic = nodal.symbolic;
    for (Index k = 0; k < sizeOf(symbolic.subtrees.list); ++k) {
      const Subtree& subtree = symbolic.subtrees.list[k];
      if (plan.mapping.ofSubtree[k] != ranks.rank())
        visit(symbolic.tree.first[subtree.firstNode], symbolic.tree.first[subtree.endNode]);
    }
    for (Index panel = 0; panel < sizeOf(symbolic.dag.panels); ++panel) {
      if (plan.mapping.ofBlock[symbolic.dag.panels[panel].firstBlock] != ranks.rank())
        visit(firstOf(panel), firstOf(panel) + widthOf(panel));
    }
  }
  /// A panel's first position, and its columns.
  Index firstOf(Index panel) const;
  Index widthOf(Index panel) const { return plan.entries[FlowData(nodal.symbolic).pivots(panel)]; }

  const Communicator& ranks;
  const SourceOrder order;
  /// Its own storage holds this rank's subtrees, and nothing of the top nodes.
  NodalFactor<Scalar> nodal;
  const FactorPlan plan;

 private:
  void allocate();
  Bytes bytesOf(Index datum);

  RankProgram m_program;
  RankLayout m_layout;
  Buffer<Real> m_memory;
  BlockPlaces<Scalar> m_places;
  Workspace<Scalar> m_workspace;
};

}  // namespace dagchol::distributed

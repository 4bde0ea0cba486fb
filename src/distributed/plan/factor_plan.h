// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "distributed/plan/mapping.h"
#include "distributed/plan/rank_program.h"
#include "factor/nodal/tasks/block_flow.h"

namespace dagchol::distributed {

/// What all ranks agree on: the factorization's stream, and who does what.
struct FactorPlan {
  /// `symbolic` must have been adapted to `order`.
  FactorPlan(const SymbolicFactor& symbolic, const SourceOrder& order, bool withDiagonal, int rankCount);

  RankProgram programOf(int rank) const { return {stream.flow(), rankOfTask, stream.epochEnds(), rank}; }

  int ranks;
  Mapping mapping;
  BlockFlow stream;
  Array<int> rankOfTask;
  /// The scalars in each of FlowData's data.
  Array<Offset> entries;
};

/// One rank's memory for blocks and elements. It begins with a ring, in which elements and copies of other ranks'
/// blocks live for one epoch. The rank's own blocks follow. A factorization therefore needs no memory that depends on
/// the pace of the ranks.
struct RankLayout {
  /// Makes each epoch of `program` await those whose room it takes.
  RankLayout(const SymbolicFactor& symbolic, const FactorPlan& plan, int rank, RankProgram& program);

  /// Where each subtree's elements and each block begin, by FlowData's numbers. kNone for what the rank never sees.
  Array<Offset> place;
  Offset entries = 0;
};

}  // namespace dagchol::distributed

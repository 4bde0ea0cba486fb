// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/symbolic_factor.h"
#include "factor/monitor.h"

namespace dagchol {

/// Where an update of a block comes from: another node, or a panel of the block's own, or nowhere.
struct Source {
  const Update* update = nullptr;
  Index panel = kNone;
};

/// One step in the life of a block.
struct Operation {
  TaskKind kind;
  Source source;
  /// The cost model's.
  double seconds;
};

/// The arithmetic behind the tasks. The simulator puts measured times in its place.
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

  /// Whichever of the above `operation` names.
  void apply(Index block, const Operation& operation, Source next, int worker);
};

/// The subtrees and top nodes to compute. The others hold their results already.
struct NodeSelection {
  Array<char> subtrees;
  Array<char> tops;
};

/// The fixed list of operations of each block: load, the updates from other nodes, those from its own, and factorize
/// or solve. With pivoting, and in the Schur complement, it ends after the updates from other nodes.
class OperationLists {
 public:
  OperationLists(const SymbolicFactor& symbolic, bool pivoting) : m_symbolic(symbolic), m_pivoting(pivoting) {}

  bool isFactorizedInBlocks(const TopNode& top) const { return !m_pivoting && top.node != m_symbolic.tree.schurNode; }
  Index count(Index block) const;
  Operation at(Index block, Index step) const;
  /// The cost of a block's list.
  double seconds(Index block) const;
  /// The cost of all lists and all subtrees.
  double totalSeconds() const;

 private:
  const SymbolicFactor& m_symbolic;
  bool m_pivoting;
};

}  // namespace dagchol

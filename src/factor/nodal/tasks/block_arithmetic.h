// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/storage/block_places.h"
#include "factor/nodal/tasks/block_tasks.h"
#include "factor/nodal/tasks/factorization.h"

namespace dagchol {

/// What the tasks do to the blocks of the factor.
template <class Scalar>
class BlockArithmetic final : public BlockOperations {
 public:
  /// If `keepElements`, the subtrees' elements stay in the workspace for a later partial factorization.
  /// With `places`, no update may read across the edge of a block.
  BlockArithmetic(Factorization<Scalar>& run, bool keepElements, const BlockPlaces<Scalar>* places = nullptr);

  void factorizeSubtree(Index subtree, int worker) override;
  void loadBlock(Index block, int worker) override;
  void addElement(Index block, const Update& update, int worker) override;
  void updateBetween(Index block, const Update& update, Source next, int worker) override;
  void updateInternal(Index block, Index panel, Source next, int worker) override;
  void factorizeBlock(Index block, int worker) override;
  void solveBlock(Index block, int worker) override;

 private:
  /// A block and its place in its nodal matrix.
  struct Site {
    Index node;
    NodalMatrix<Scalar> matrix;
    Index firstRow;
    Index endRow;
    Index firstCol;
    Index endCol;
    Block<Scalar> block;
    /// Its panel holds or follows a failed pivot, so that its values do not matter.
    bool moot;
  };

  /// The view of a node through which to reach the entry (row, col) and the rest of its block.
  NodalMatrix<Scalar> around(const NodalMatrix<Scalar>& matrix, Index node, Index row, Index col) const {
    return m_places ? m_places->around(matrix, node, row, col) : matrix;
  }
  Site siteOf(Index block) const;
  IndexMap rowsOf(const Site& site, const Update& update, Scratch<Scalar>& scratch) const;
  IndexMap colsOf(const Site& site, const Update& update) const;
  /// A block of L, times D if there is one.
  Block<Scalar> rightOperand(const NodalMatrix<Scalar>& whole, Index node, Index firstRow, Index endRow, Index firstCol,
                             Index endCol, int worker) const;
  void updateFromLeaves(const Site& site, const Update& batch, int worker) const;
  Scalar* inverseOf(const Site& site) const;
  Upcoming operandsOf(const Site& site, Source source) const;

  Factorization<Scalar>& m_run;
  NodalFactor<Scalar>& m_factor;
  const SymbolicFactor& m_symbolic;
  const BlockPlaces<Scalar>* m_places;
  /// For each subtree, the blocks that have yet to add its elements. Empty if elements are kept.
  Array<std::atomic<Index>> m_readers;
};

}  // namespace dagchol

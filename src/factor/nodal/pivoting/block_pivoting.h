// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/pivoting/threshold_search.h"
#include "runtime/gang.h"

namespace dagchol {

/// A posteriori threshold pivoting on a large front, as in SSIDS.
///
/// Pivots are chosen within a diagonal block and applied to the rows below in parallel. The columns before the first
/// that breaks the threshold are kept, and the others are restored from a copy. A ThresholdSearch then deals with the
/// troublesome stretch, so that progress never depends on luck.
template <class Scalar>
class BlockPivoting final : public StagedJob {
 public:
  using Real = RealOf<Scalar>;

  /// `memory` is this job's own; `scratch` has an element for each worker.
  BlockPivoting(Front<Scalar>& front, Buffer<Real>& memory, Scratch<Scalar>* scratch)
      : m_front(front), m_matrix(front.matrix), m_memory(memory), m_scratch(scratch) {}

  Index advance(int worker) override;
  void work(Index item, int worker) override;

 private:
  /// Returns the number of pieces to solve, or 0 if the block has no pivot.
  Index chooseInBlock(Index size, Scratch<Scalar>& scratch);
  void applyInterchanges();
  void invertPivots();
  void solvePiece(Index piece);
  void keepPassedColumns();
  /// The first row of the strip in which the rows below the block's pivots begin.
  Index top() const { return (m_firstPivot + m_block.eliminated) >> m_matrix.shape.shift << m_matrix.shape.shift; }

  Front<Scalar>& m_front;
  NodalMatrix<Scalar>& m_matrix;
  Buffer<Real>& m_memory;
  Scratch<Scalar>* m_scratch;

  bool m_solving = false;
  Index m_firstPivot = 0;
  /// Searches to make before the next block, and how many the last failure cost.
  Index m_searchesDue = 0;
  Index m_penalty = 0;
  /// The factorized copy of the diagonal block.
  NodalMatrix<Scalar> m_block;
  Block<Scalar> m_backup;
  Array<Index> m_blockOrder;
  Array<Scalar> m_inverse;
  /// For each piece, its first column that breaks the threshold.
  Array<Index> m_passed;
};

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/storage/nodal_matrix.h"

namespace dagchol {

/// What may be taken as a pivot.
template <class Real>
struct PivotRules {
  /// No entry of L may exceed its reciprocal.
  Real threshold = 0;
  /// A column with no larger entry counts as zero.
  Real negligible = 0;
  /// Such a column becomes a zero pivot, as opposed to being left for later.
  bool takeZeroColumns = true;
  /// There is no parent to delay to: every column must be eliminated, and only the node's own rows are tested.
  bool root = false;
};

/// A nodal matrix in the course of threshold pivoting. Its own columns are, from left to right: eliminated; not yet
/// tried in this round; and failed in this round.
template <class Scalar>
class Front {
 public:
  using Real = RealOf<Scalar>;

  Front(NodalMatrix<Scalar>& nodal, Index* columnNames, const Kernels<Scalar>& backEnd, PivotRules<Real> pivotRules)
      : matrix(nodal), variables(columnNames), kernels(backEnd), rules(pivotRules), m_untriedEnd(nodal.shape.own) {}

  /// Whether the next column is worth a try. Failed columns get another round if a pivot was taken in the last.
  bool hasCandidate();
  bool retrying() const { return m_retrying; }
  Index untriedEnd() const { return m_untriedEnd; }
  /// Moves the next column among the failed ones.
  void reject() { swap(matrix.eliminated, --m_untriedEnd); }
  /// Exchanges two rows and columns that are not eliminated.
  void swap(Index a, Index b);
  /// Where the rows that the threshold applies to end.
  Index testedRows() const { return rules.root ? matrix.shape.own : matrix.shape.rows(); }
  bool withinThreshold(Real largest) const { return std::isfinite(largest) && largest * rules.threshold <= 1; }

  /// The update of the remaining columns is cut into this many independent pieces, some of them empty.
  Index updatePieces() const;
  /// Applies the pivots from `firstPivot` on to one piece.
  void update(Index firstPivot, Index piece, Buffer<Real>& scratch) const;

  NodalMatrix<Scalar>& matrix;
  Index* const variables;
  const Kernels<Scalar>& kernels;
  PivotRules<Real> rules;
  /// The column in which a NaN or an infinity was met, which ends the work, or kNone.
  Index broken = kNone;

 private:
  Index rowsPerPiece() const;

  Index m_untriedEnd;
  Index m_eliminatedBeforeRound = 0;
  bool m_retrying = false;
};

}  // namespace dagchol

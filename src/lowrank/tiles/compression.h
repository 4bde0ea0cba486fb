// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "kernels/kernels.h"
#include "lowrank/tiles/tile.h"
#include "support/memory.h"

namespace dagchol {

/// Finds a low-rank form of a block, by Gram-Schmidt with pivoting on its rows, several at a time. It keeps its memory
/// from one block to the next.
template <class Scalar>
class Compression {
  using Real = RealOf<Scalar>;
  using View = Block<Scalar>;

 public:
  /// The rank at which the rows' errors are at most `tolerance` long, in the mean of their squares. It is kNone if the
  /// block is better left dense.
  Index findRank(const View& block, double tolerance, const Kernels<Scalar>& kernels);
  /// Writes the form that was last found. The tails get the squared lengths of the columns of `tall`.
  void write(const Tile<Scalar>& tile, const Kernels<Scalar>& kernels) const;

 private:
  /// Copies the longest row of each part of `residual` to a column of the result.
  View pickCandidates(const View& residual, Index firstDirection);

  /// The block is the sum of coefficients(:, k) directions(:, k)^T, and the residual.
  View m_coefficients;
  View m_directions;
  Buffer<Real> m_coefficientMemory;
  Buffer<Real> m_directionMemory;
  Buffer<Real> m_residualMemory;
  Array<Real> m_rowSquares;
  Array<Real> m_termSquares;
};

}  // namespace dagchol

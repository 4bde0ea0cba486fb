// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/storage/nodal_factor.h"
#include "runtime/gang.h"

namespace dagchol {

/// Completes Z = A^-1 on all the rows of one node, given it on the rows that the node does not eliminate.
///
/// For each panel J from the last, with R the rows beneath it, U = (L_JJ')^-1 and T = U L_RJ' (Takahashi's equations):
///   Z_RJ = -Z_RR T',   Z_JJ = U D^-1 U' - T Z_RJ.
template <class Scalar>
class FrontInversion final : public StagedJob {
 public:
  using Real = RealOf<Scalar>;
  using View = Block<Scalar>;

  /// `inverse` is square, has the node's rows, and holds both triangles; its padding is zero.
  FrontInversion(const NodalFactor<Scalar>& factor, Index node, View inverse, Buffer<Real>& memory);

  Index advance(int worker) override;
  void work(Index item, int worker) override;

 private:
  enum class Stage { Start, Transform, Multiply, Mirror, Corner };

  void beginPanel();
  /// Adds what a 2x2 pivot that straddles the end of the panel contributes to the first row of Z_RJ.
  void addStraddlingRow() const;
  Scalar straddlingEntry(Index col) const;
  void storeCorner() const;
  /// dest -= left(:, R) right(:, R)', in slices that fit the cache.
  void subtractOverRows(View dest, View left, View right, bool overwrite) const;

  const NodalFactor<Scalar>& m_factor;
  const Kernels<Scalar>& m_kernels;
  NodalMatrix<Scalar> m_matrix;
  Index m_position;
  View m_inverse;
  Buffer<Real>& m_memory;

  Stage m_stage = Stage::Start;
  Index m_panel;
  /// The panel's columns, and the first row of R.
  Index m_first = 0;
  Index m_end = 0;
  Index m_top = 0;
  /// -U, U D^-1, Z_JJ, and T with the columns of the whole front.
  View m_negated;
  View m_scaled;
  View m_corner;
  View m_transform;
};

}  // namespace dagchol

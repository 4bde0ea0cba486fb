// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "direct/direct_factor.h"
#include "update/product_form.h"

namespace dagchol {

/// The kind of factor that is a DirectFactor, the *base*, with rank updates in product form beside it.
///
/// It knows the exact difference between its matrix and the base's. So it can tell when the updates have cancelled, and
/// can build the product form again from what is left of them.
template <class Scalar>
class UpdatedFactor final : public Factor<Scalar> {
 public:
  /// The base must have no doubtful pivots and no Schur variables, and must outlive this object or be replaced.
  explicit UpdatedFactor(const DirectFactor<Scalar>& base) : m_base(&base), m_product(base.problem().form) {}
  /// For a copy: its own copy of the base.
  void setBase(const DirectFactor<Scalar>& base) { m_base = &base; }

  // These return false if the product form would be unstable or dearer than a factorization. The object is then of no
  // use, but for negativePivot().
  bool add(const RankUpdate<Scalar>& update, const Job& job);
  /// Starts with terms that the base was made without, whatever they cost. If they are `unmergeable` there is no other
  /// factor to be had, so they may lose more digits.
  bool hold(LowRankTerms<Scalar> terms, bool unmergeable, const Job& job);
  /// Reads what write() has written. It throws BadInput for a stream that is not valid.
  bool read(FrameReader& in, const Job& job);

  void write(FrameWriter& out) const;
  /// Whether the updates have cancelled, so that the base alone is the factor.
  bool isBase() const { return m_difference.empty(); }
  /// After a refusal: the unknown at which an update of L L' has shown that the matrix is not positive definite,
  /// or kNone.
  Index negativePivot() const { return m_negativePivot; }

  const Array<Index>& order() const override { return m_base->order(); }
  Stamp stamp() const override { return m_base->stamp(); }
  Eigen::DagStatistics statistics() const override;
  bool isIndefinite() const override { return m_base->isIndefinite() || m_changesInertia; }
  double solveSeconds(Offset vectors) const override { return m_base->solveSeconds(vectors); }
  void substitute(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const override;
  double errorLeftAlone() const override;
  double scaleOf(Index unknown, Scalar diagonal) const override { return m_base->scaleOf(unknown, diagonal); }
  bool writePivots(PivotUse use, PivotArrays<Scalar>& pivots) const override;
  bool solveHalf(Sweeps half, Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const override;
  bool halvesGoWithL() const override { return !isIndefinite() && isInShownOrder(); }
  bool hasRoughHalves() const override;
  bool estimateInverseDiagonal(Scalar* diagonal, const Job& job) const override;

 private:
  const Decomposition<Scalar>& decomposition() const { return *m_base->decomposition; }
  /// Whether L times the product form is the L of the matrix in the order that the caller sees.
  bool isInShownOrder() const { return order() == decomposition().pivotOrder(); }
  /// Adds to the product form. `growth` is as in ProductForm::add().
  bool append(RankUpdate<Scalar> update, double growth, bool heedsCost, const Job& job);
  /// For L L': sets m_negativePivot if a pivot is no more than this share of what it has been.
  bool findNegativePivot(double share);
  /// Builds the product form afresh from m_difference.
  bool rebuild(bool heedsCost, const Job& job);

  const DirectFactor<Scalar>* m_base;
  /// The matrix less the base's matrix.
  LowRankTerms<Scalar> m_difference;
  ProductForm<Scalar> m_product;
  /// What the product form has taken, in order. That makes it again with the same bits.
  Array<RankUpdate<Scalar>> m_steps;
  /// Entries of the product form that held terms have, which no factorization would get rid of.
  Offset m_heldEntries = 0;
  bool m_holdsUnmergeable = false;
  bool m_changesInertia = false;
  Index m_negativePivot = kNone;
};

}  // namespace dagchol

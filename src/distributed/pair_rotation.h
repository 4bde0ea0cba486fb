// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "matrix/pattern.h"
#include "support/scalar.h"

namespace dagchol::distributed {

/// 2x2 pivots that are chosen before the factorization, so that no column need change its rank during it.
///
/// A matching scales A, and pairs each unknown whose diagonal is weak with a strong neighbour. Each pair is then
/// rotated so that its 2x2 block is diagonal. The result, T' A T, has A's inertia and needs only 1x1 pivots.
template <class Scalar>
class PairRotation {
 public:
  /// `original` must be a lower triangle with ascending rows, and finite.
  PairRotation(const Pattern& original, const Values<Scalar>& numbers);

  /// b = T' b, and x = T x.
  void toRotated(Columns<Scalar> b) const;
  void fromRotated(Columns<Scalar> x) const;

  /// Of T' A T.
  std::shared_ptr<const Pattern> pattern;
  Values<Scalar> values;
  /// For each unknown the other of its pair, or kNone.
  Array<Index> partner;
  Index pairs = 0;
  /// The diagonal factor of T, which equilibrates A.
  Array<RealOf<Scalar>> scale;
  /// log |det T|.
  double logDeterminant = 0;

 private:
  void rotate(Index first, Index second, const Pattern& original, const Values<Scalar>& numbers);
  void transform(const Pattern& original, const Values<Scalar>& numbers);

  /// Row k of T: its diagonal entry, and that in its partner's column.
  Array<Scalar> m_own;
  Array<Scalar> m_other;
};

}  // namespace dagchol::distributed

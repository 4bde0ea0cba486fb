// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/decomposition.h"

namespace dagchol {

/// A 2x2 pivot [a b'; b c] as two 1x1 pivots, in the caller's units: L gets `multiplier` below the first.
template <class Scalar>
struct SplitPair {
  /// Of the first, in the shown order.
  Index position;
  Scalar first;
  Scalar multiplier;
  Scalar second;
  /// The multiplier is small enough for the half solves to use it.
  bool isMild;
};

/// A pivoted factor as the accessors show it. Under DagPivoting::Auto a program may be one for SimplicialLDLT, which
/// knows only a diagonal D, so the 2x2 pivots are split if they all can be. The larger diagonal entry of each goes
/// first.
template <class Scalar>
struct SplitPairs {
  /// Empty if nothing is split, and the other members then mean nothing.
  Array<SplitPair<Scalar>> pairs;
  Array<Index> order;
  Stamp stamp = 0;
};

/// For a decomposition of S A S, where `scale` is the diagonal of S.
template <class Scalar>
SplitPairs<Scalar> splitPairs(const Decomposition<Scalar>& decomposition, const Array<RealOf<Scalar>>& scale);

/// The half solves may lose this factor of their accuracy, 6 digits in double precision, to be those of the L that the
/// caller sees.
template <class Scalar>
double mostLossInHalves() {
  return std::pow(kEpsilon<Scalar>, -0.42);
}

/// A pivot of the scaled matrix in the caller's units. If it is too small for them, it keeps its sign.
template <class Scalar>
Scalar unscaledPivot(Scalar pivot, RealOf<Scalar> rowScale, RealOf<Scalar> colScale) {
  const Scalar result = pivot / rowScale / colScale;
  if (result != Scalar(0) || pivot == Scalar(0)) return result;
  return pivot / std::abs(pivot) * std::numeric_limits<RealOf<Scalar>>::min();
}

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/decomposition.h"
#include "rank/small_pivots.h"

namespace dagchol {

/// What A says about the small pivots of its factor.
struct ZeroPivots {
  /// The positions of the pivots that are only rounding error, ascending.
  Array<Index> positions;
  /// Of those, and of the ones that are little more.
  Array<Index> doubtful;
  /// The factorization dropped a column that is not zero.
  bool droppedTooMuch = false;
};

enum class ZerosWanted { Any, All };

/// Judges the small pivots of a factor that threshold pivoting made of `values`. Its L is bounded, so a pivot that is
/// only rounding error has done no harm to the others.
template <class Scalar>
ZeroPivots findZeroPivots(const Decomposition<Scalar>& factor, const Values<Scalar>& values, Array<SmallPivot> small,
                          ZerosWanted wanted, const Executor& executor);

}  // namespace dagchol

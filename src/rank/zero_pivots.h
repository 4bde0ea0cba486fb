// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal_factor.h"
#include "rank/small_pivots.h"

namespace dagchol {

/// What A says about the small pivots of its factor.
struct ZeroPivots {
  /// The pivots that are only rounding error, ascending.
  Array<Index> positions;
  /// Those, and the ones that are little more.
  Index doubtful = 0;
  /// The factorization dropped a column that is not zero.
  bool droppedTooMuch = false;
};

enum class ZerosWanted { Any, All };

/// Judges the small pivots of a factor that threshold pivoting made of `values`. Its L is bounded, so a pivot that is
/// only rounding error has done no harm to the others.
template <class Scalar>
ZeroPivots findZeroPivots(const NodalFactor<Scalar>& factor, const Pattern& pattern, const Values<Scalar>& values,
                          Array<SmallPivot> small, ZerosWanted wanted, const Executor& executor);

/// Makes these pivots and their columns of L zero, so that a solve sets their unknowns to zero.
template <class Scalar>
void dropPivots(NodalFactor<Scalar>& factor, const Array<Index>& positions);

}  // namespace dagchol

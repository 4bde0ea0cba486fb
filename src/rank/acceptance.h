// SPDX-License-Identifier: MPL-2.0
// The first judgement of a factor without pivoting, on one machine and on several.
#pragma once

#include "rank/small_pivots.h"

namespace dagchol {

/// What the pivots of a factor show.
struct PivotFindings {
  /// Those that are not far above their rounding errors.
  Array<SmallPivot> small;
  /// The others are real and have one sign. Such a factor is stable, whatever the small ones are.
  bool isSemiDefinite = true;
};

template <class Scalar>
PivotFindings examinePivots(const FactoredPivots<Scalar>& factor, RowSizes<RealOf<Scalar>> sizes, bool indefinite,
                            Form form, PivotSearch search, const Executor& executor) {
  PivotFindings found{findSmallPivots(factor, sizes, search, safeMargin<Scalar>(), executor)};
  found.isSemiDefinite = !indefinite || (!found.small.empty() && isSemiDefinite(factor, found.small, form));
  return found;
}

}  // namespace dagchol

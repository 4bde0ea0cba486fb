// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/form.h"
#include "scaling/equilibration.h"

namespace dagchol {

/// A pivot that is not far above its own rounding error.
struct SmallPivot {
  /// Of a 1x1 pivot, or of the first column of a 2x2 one.
  Index position;
  /// Its size over an estimate of that error.
  double margin;
};

/// The pivots of a finished factorization, wherever L is kept.
template <class Scalar>
struct FactoredPivots : Pivots<Scalar> {
  const Array<Index>& order;
  /// y = L^-1 y, in pivot order.
  FunctionRef<void(Array<Scalar>& y)> forward;
};

/// A pivot with no more than this margin is doubtful.
inline constexpr double kDoubtfulMargin = 16;

/// A pivot with more than this margin is surely not zero, however the entries have grown on the way.
template <class Scalar>
double safeMargin() {
  return std::pow(static_cast<double>(kEpsilon<Scalar>), -0.3);
}

enum class PivotSearch {
  /// Among the pivots that are small beside their own rows. With none of those it costs one pass over D.
  Quick,
  /// Among all.
  Thorough
};

/// The pivots whose margin is at most `mostMargin`, by position.
///
/// Pivot k is z' A z for z = (L')^-1 e_k, so its rounding error is about epsilon |z|^2 in the equilibrated matrix. In a
/// large or slender structure z is long, and no fixed threshold tells such a pivot from a true one. But entry k of
/// L^-1 g has the variance |z|^2 for a random g, so a few forward solves give the error of every pivot at once.
template <class Scalar>
Array<SmallPivot> findSmallPivots(const FactoredPivots<Scalar>& factor, RowSizes<RealOf<Scalar>> sizes,
                                  PivotSearch search, double mostMargin, const Executor& executor);

/// Whether the pivots other than `small` are real and have one sign.
template <class Scalar>
bool isSemiDefinite(const FactoredPivots<Scalar>& factor, const Array<SmallPivot>& small, Form form);

/// The positions of the doubtful ones among `small`, ascending. A 2x2 pivot has two.
template <class Scalar>
Array<Index> doubtfulAmong(const Pivots<Scalar>& pivots, const Array<SmallPivot>& small) {
  Array<Index> positions;
  for (const SmallPivot& pivot : small) {
    if (pivot.margin > kDoubtfulMargin) continue;
    positions.push_back(pivot.position);
    if (pivots.startsPair(pivot.position)) positions.push_back(pivot.position + 1);
  }
  return positions;
}

/// The positions of those among `small` with the least margins, until there are `count`.
template <class Scalar>
Array<Index> weakestPivots(const Pivots<Scalar>& pivots, Array<SmallPivot> small, Index count) {
  std::stable_sort(small.begin(), small.end(), [](SmallPivot a, SmallPivot b) { return a.margin < b.margin; });
  Array<Index> positions;
  for (Index k = 0; k < sizeOf(small) && sizeOf(positions) < count; ++k) {
    positions.push_back(small[k].position);
    if (pivots.startsPair(small[k].position)) positions.push_back(small[k].position + 1);
  }
  return positions;
}

}  // namespace dagchol

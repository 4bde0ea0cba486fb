// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/equilibration.h"
#include "factor/form.h"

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
struct FactoredPivots {
  /// D; or the diagonal of L, if `areRoots`. Only the first `count` are pivots.
  const Scalar* pivots;
  /// Null without 2x2 pivots.
  const Scalar* subdiagonal;
  Index count;
  bool areRoots;
  const Array<Index>& order;
  /// y = L^-1 y, in pivot order. It may lengthen `y`.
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

inline Index countDoubtful(const Array<SmallPivot>& small) {
  Index count = 0;
  for (const SmallPivot& pivot : small) count += pivot.margin <= kDoubtfulMargin;
  return count;
}

}  // namespace dagchol

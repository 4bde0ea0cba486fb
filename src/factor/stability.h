// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/column_factor.h"
#include "factor/equilibration.h"
#include "factor/nodal_factor.h"
#include "runtime/executor.h"

namespace dagchol {

/// Whether all of the first `count` pivots are real and have one sign. Such a factorization is always stable.
template <class Scalar>
bool isDefinite(const Array<Scalar>& pivots, Index count, Form form, const Executor& executor);

/// The first column that has a NaN or an infinity, or kNone.
template <class Scalar>
Index firstNonFinite(const Pattern& pattern, const Values<Scalar>& values);

/// The growth that is put up with. It costs at most a quarter of the digits, which one step of refinement recovers.
template <class Scalar>
double mostGrowth() {
  constexpr double kInSinglePrecision = 256;
  return std::max(kInSinglePrecision, std::pow(static_cast<double>(kEpsilon<Scalar>), -0.25));
}

/// Whether the columns that nothing updates already show that isStable() would fail, or that a pivot is zero. It spares
/// the time and the memory of the attempt.
template <class Scalar>
bool isPlainlyUnstable(const Pattern& pattern, const Values<Scalar>& values, RowSizes<RealOf<Scalar>> sizes,
                       const Array<Index>& order);

/// Whether a factorization without pivoting can be kept: the diagonal of |L||D||L'|, which bounds its backward error,
/// is at most `growth` times the sizes of the rows of A.
template <class Scalar>
bool isStable(const NodalFactor<Scalar>& factor, RowSizes<RealOf<Scalar>> sizes, double growth,
              const Executor& executor);
template <class Scalar>
bool isStable(const ColumnFactor<Scalar>& factor, RowSizes<RealOf<Scalar>> sizes, double growth);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
// What the pivots and the matrix say about a factorization without pivoting.
#pragma once

#include "factor/form.h"
#include "scaling/equilibration.h"

namespace dagchol {

/// Whether these numbers are real and have one sign. A factorization with such pivots is always stable.
template <class Scalar>
bool isDefinite(const Scalar* pivots, Index count, Form form, const Executor& executor);

/// The first column that has a NaN or an infinity, or kNone.
template <class Scalar>
Index firstNonFinite(const Pattern& pattern, const Values<Scalar>& values);

/// The growth that is put up with. It costs at most a quarter of the digits, which one step of refinement recovers.
template <class Scalar>
double mostGrowth() {
  constexpr double kInSinglePrecision = 256;
  return std::max(kInSinglePrecision, std::pow(static_cast<double>(kEpsilon<Scalar>), -0.25));
}

/// Whether the columns that nothing updates already show more growth than that, or a zero pivot. It spares the time and
/// the memory of the attempt.
template <class Scalar>
bool isPlainlyUnstable(const Pattern& pattern, const Values<Scalar>& values, RowSizes<RealOf<Scalar>> sizes,
                       const Array<Index>& order);

}  // namespace dagchol

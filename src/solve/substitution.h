// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/column_factor.h"
#include "factor/nodal_factor.h"
#include "runtime/executor.h"

namespace dagchol {

/// x = L^-1 x. Each row takes its updates in the order that the factorization uses, so the bits do not depend on the
/// executor. `x` has solveRows rows, and those past the matrix's must be zero.
///
/// `reached` is null, or has a 1 for some nodes and all their ancestors. No row of another node is then read or
/// written.
template <class Scalar>
void substituteForward(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const Executor& executor,
                       const char* reached = nullptr);

/// The same, with the unit L of a factor in columns.
template <class Scalar>
void substituteForward(const ColumnFactor<Scalar>& factor, Scalar* x) {
  const Offset* const start = factor.structure.start.data();
  const Index* const row = factor.structure.row.data();
  const Scalar* const lower = factor.lower.data();
  for (Index col = 0, size = factor.structure.size(); col < size; ++col) {
    const Scalar known = x[col];
    for (Offset p = start[col]; p < start[col + 1]; ++p) x[row[p]] -= times(lower[p], known);
  }
}

/// x = (L')^-1 x.
template <class Scalar>
void substituteBackward(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const Executor& executor,
                        const char* reached = nullptr);

/// The share of one subtree in each.
template <class Scalar>
void substituteForward(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const Subtree& subtree);
template <class Scalar>
void substituteBackward(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const Subtree& subtree);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal_factor.h"
#include "runtime/executor.h"

namespace dagchol {

/// x = L^-1 x. Each row takes its updates in the order that the factorization uses, so the bits do not depend on the
/// executor. `x` has solveRows rows, and those past the matrix's must be zero.
template <class Scalar>
void substituteForward(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const Executor& executor);

/// x = (L')^-1 x.
template <class Scalar>
void substituteBackward(const NodalFactor<Scalar>& factor, Vectors<Scalar> x, const Executor& executor);

}  // namespace dagchol

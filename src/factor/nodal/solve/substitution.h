// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/storage/nodal_factor.h"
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

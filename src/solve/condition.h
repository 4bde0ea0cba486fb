// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "solve/system.h"

namespace dagchol {

/// The 1-norm, which is also the infinity norm. With terms that are apart it is an estimate, as below.
template <class Scalar>
double oneNorm(const MatrixOperator<Scalar>& matrix);

/// A lower bound on the 1-norm of a symmetric or Hermitian map, which is nearly always within a factor of 3 (Higham
/// and Tisseur).
template <class Scalar>
double estimateNorm(Index size, bool hermitian, LinearMap<Scalar> map);

}  // namespace dagchol

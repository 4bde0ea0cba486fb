// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "matrix/matrix_operator.h"

namespace dagchol {

/// Whether SimplicialLDLT might factorize the connected part of a singular matrix that holds `unknown`.
///
/// An elimination that is exact in our order may round in its order, and then misses the zero. So this eliminates in
/// several orders of minimum degree, with its arithmetic. It answers false for a part that is too large for that.
template <class Scalar>
bool anotherOrderGetsThrough(const MatrixOperator<Scalar>& matrix, Index unknown);

}  // namespace dagchol

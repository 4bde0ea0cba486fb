// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "matrix/matrix_operator.h"

namespace dagchol {

/// Whether Eigen's SimplicialLDLT factorizes the matrix, in its own order.
///
/// An elimination that is exact in our order may round in that one, and then misses the zero.
template <class Scalar>
bool simplicialSucceeds(const MatrixOperator<Scalar>& matrix);

}  // namespace dagchol

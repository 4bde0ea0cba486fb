// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/columns/column_factor.h"

namespace dagchol {

/// The entries of A^-1 on the pattern that was analysed, in that pattern's order. `offDiagonal` may be null.
template <class Scalar>
void selectedInverse(const ColumnFactor<Scalar>& factor, Scalar* diagonal, Scalar* offDiagonal);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/columns/column_factor.h"
#include "factor/decomposition.h"

namespace dagchol {

/// Solves for one vector, which may be in place. The halves meet in the factor's order. `work` has room for one vector.
template <class Scalar>
void solveOne(const ColumnFactor<Scalar>& factor, const Substitution<Scalar>& how, const Scalar* b, Scalar* x,
              Scalar* work);

}  // namespace dagchol

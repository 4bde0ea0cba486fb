// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/storage/nodal_factor.h"
#include "runtime/executor.h"

namespace dagchol {

/// The entries of A^-1 on the pattern that was analysed, in that pattern's order. `offDiagonal` may be null.
///
/// The tree is walked from the roots down. Each node takes the inverse on its rows from its parent, so only the nodes
/// on the paths being worked on hold memory, and the factor is left as it is.
template <class Scalar>
void selectedInverse(const NodalFactor<Scalar>& factor, Scalar* diagonal, Scalar* offDiagonal,
                     const Executor& executor);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "solve/system.h"

namespace dagchol {

/// Writes orthonormal columns that span the null space, one for each of the `free` unknowns, which the system's solve
/// sets to zero.
template <class Scalar>
void spanNullSpace(const System<Scalar>& system, const Array<Index>& free, Columns<Scalar> basis);

}  // namespace dagchol

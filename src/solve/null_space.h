// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "solve/system.h"

namespace dagchol {

/// Writes a null vector for each of the `free` unknowns, whose pivots the system's solve leaves out.
template <class Scalar>
void findNullVectors(const System<Scalar>& system, const Array<Index>& free, Columns<Scalar> basis);

/// The same space, in orthonormal columns.
template <class Scalar>
void spanNullSpace(const System<Scalar>& system, const Array<Index>& free, Columns<Scalar> basis);

/// Makes independent columns of `size` rows orthonormal.
template <class Scalar>
void orthonormalize(Columns<Scalar> basis, Index size);

}  // namespace dagchol

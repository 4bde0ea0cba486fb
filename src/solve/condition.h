// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "solve/system.h"

namespace dagchol {

/// The 1-norm, which is also the infinity norm.
template <class Scalar>
double oneNorm(const System<Scalar>& system);

/// A lower bound on the 1-norm of the inverse that is nearly always within a factor of 3 (Hager and Higham).
template <class Scalar>
double estimateInverseNorm(const System<Scalar>& system);

}  // namespace dagchol

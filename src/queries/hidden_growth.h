// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "direct/direct_factor.h"

namespace dagchol {

/// The relative error of an unrefined solve, in the caller's units, where the factor's equilibration may hide growth.
/// Otherwise it is 0, and costs no solve.
///
/// A factor is accepted in units that do not depend on the caller's. Those can be far from the caller's even though A
/// is well scaled as it is: [1e-16 1; 1 0] becomes [1 1; 1 0], on which a 1x1 pivot looks stable. Refinement makes up
/// for that in a solve, but not in the half solves, the Schur complement or the inverse.
template <class Scalar>
double hiddenError(const DirectFactor<Scalar>& factor, const MatrixOperator<Scalar>& matrix, const Job& job);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/decomposition.h"

namespace dagchol {

/// Of the pivots at `positions`, which are exactly zero, one that no rounding error has made so; or kNone.
///
/// SimplicialLDLT fails only on a pivot that is exactly zero. On most singular matrices that is a matter of luck, which
/// another order of the sums changes. But it must fail on an empty row, on a diagonal of zeros, and where the
/// elimination is exact in any likely order, as in [1 -1; -1 1]. Programs may rely on that.
template <class Scalar>
Index findInevitableZero(const Decomposition<Scalar>& factor, const Values<Scalar>& values,
                         const Array<Index>& positions, const Executor& executor);

}  // namespace dagchol

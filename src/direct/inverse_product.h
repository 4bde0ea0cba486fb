// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "direct/direct_factor.h"

namespace dagchol {

/// W' A^-1 W for sparse columns W, with both triangles.
///
/// It is Y' D^-1 Y for Y = L^-1 P S W, so there is no backward solve. A column of Y is zero off the paths from its
/// entries to the root. Columns that are near each other in the tree go together, and share most of their paths.
template <class Scalar>
void inverseProduct(const DirectFactor<Scalar>& factor, const SparseColumns<Scalar>& w, Columns<Scalar> product,
                    const Job& job);

}  // namespace dagchol

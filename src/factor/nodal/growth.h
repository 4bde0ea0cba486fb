// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/nodal/storage/nodal_factor.h"
#include "scaling/equilibration.h"

namespace dagchol {

/// As Decomposition::growthIsWithin().
template <class Scalar>
bool growthIsWithin(const NodalFactor<Scalar>& factor, RowSizes<RealOf<Scalar>> sizes, double growth,
                    const Executor& executor);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "direct/direct_factor.h"

namespace dagchol {

/// The block of A^-1 at these rows and columns. It reads only the paths of the tree from them to the root.
template <class Scalar>
void inverseBlock(const DirectFactor<Scalar>& factor, const Array<Index>& rows, const Array<Index>& cols,
                  Columns<Scalar> block, const Job& job);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/symbolic_factor.h"
#include "factor/form.h"
#include "kernels/block.h"

namespace dagchol {

/// Where a part of a nodal matrix begins.
struct LoadTarget {
  Index node;
  Index firstRow;
  Index firstCol;
  /// How far the rows below the node's own have moved down.
  Index widening;
};

/// Puts the entries of A in their places in `dest`, which is in strips, zero, and at most kMaxBlockSize wide.
template <class Scalar>
void loadValues(const SymbolicFactor& symbolic, const Values<Scalar>& values, bool hermitian, const LoadTarget& target,
                const Block<Scalar>& dest);

}  // namespace dagchol

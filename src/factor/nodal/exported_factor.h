// SPDX-License-Identifier: MPL-2.0
// Copies a nodal factor into the caller's compressed columns. `position` gives each unknown's place in the factor, and
// `order` lists the unknowns as the caller sees them.
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "factor/nodal/storage/nodal_factor.h"

namespace dagchol {

/// A pivoted factor shows whole nodes, since its exact pattern is not known. This counts them without the diagonal.
template <class Scalar>
Offset entriesOfPivoted(const NodalFactor<Scalar>& factor);

template <class Scalar>
void writePivotedPattern(const NodalFactor<Scalar>& factor, const Array<Index>& position, const Array<Index>& order,
                         SparseArrays<Scalar> lower);

/// For the pattern that `lower` has. `scale` is null, or the S of a factor of S A S, which is folded back.
template <class Scalar>
void writeValues(const NodalFactor<Scalar>& factor, const Array<Index>& position, const Array<Index>& order,
                 const RealOf<Scalar>* scale, SparseArrays<Scalar> lower, const Executor& executor);

}  // namespace dagchol

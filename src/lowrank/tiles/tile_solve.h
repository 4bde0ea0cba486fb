// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "lowrank/tiles/tiled_factor.h"

namespace dagchol {

/// x = (L')^-1 D^-1 L^-1 x, for at most Vectors::kMostWidth columns. The bits do not depend on the executor.
template <class Scalar>
void solveWithTiles(const TiledFactor<Scalar>& factor, Columns<Scalar> x, RawBuffer& memory, const Executor& executor);

}  // namespace dagchol

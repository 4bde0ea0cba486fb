// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/monitor.h"
#include "lowrank/tiles/tiled_factor.h"

namespace dagchol {

/// Computes a prepared `factor` from equilibrated values. Each tile may be off by `tolerance` in a row. Returns
/// the position of the first pivot that has failed, or kNone.
template <class Scalar>
Index factorizeTiles(TiledFactor<Scalar>& factor, const Values<Scalar>& values, double tolerance,
                     const Executor& executor, Monitor& monitor);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "factor/column_factor.h"
#include "factor/nodal_factor.h"
#include "runtime/executor.h"

namespace dagchol {

/// How the rows of the caller's vectors correspond to those of the factor.
template <class Real>
struct RowMapping {
  /// The position of each of the caller's rows.
  const Index* position = nullptr;
  /// A factor for each of the caller's rows, or null.
  const Real* scale = nullptr;
};

/// x = (L')^-1 D^-1 L^-1 b, or one half of it; D goes with the backward half. `x` may be `b`.
template <class Scalar>
void solve(const NodalFactor<Scalar>& factor, Sweeps sweeps, Columns<const Scalar> b, RowMapping<RealOf<Scalar>> in,
           Columns<Scalar> x, RowMapping<RealOf<Scalar>> out, Buffer<RealOf<Scalar>>& memory, const Executor& executor);

/// The same, where the halves meet in the factor's own order.
template <class Scalar>
void solve(const ColumnFactor<Scalar>& factor, Sweeps sweeps, Columns<const Scalar> b, Columns<Scalar> x,
           const Executor& executor);

}  // namespace dagchol

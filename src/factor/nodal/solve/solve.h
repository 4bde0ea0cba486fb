// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/decomposition.h"
#include "factor/nodal/storage/nodal_factor.h"
#include "runtime/executor.h"

namespace dagchol {

/// How the rows of the caller's vectors correspond to those of the factor.
template <class Real>
struct RowMapping {
  /// The position of each of the caller's rows, or null if they are in the factor's order.
  const Index* position = nullptr;
  /// A factor for each of the caller's rows, or null.
  const Real* scale = nullptr;

  Index operator[](Index row) const { return position ? position[row] : row; }
};

/// x = (L')^-1 D^-1 L^-1 b, or one half of it; D goes with the backward half. `x` may be `b`.
template <class Scalar>
void solve(const NodalFactor<Scalar>& factor, const BetweenSweeps<Scalar>* between, Sweeps sweeps,
           Columns<const Scalar> b, RowMapping<RealOf<Scalar>> in, Columns<Scalar> x, RowMapping<RealOf<Scalar>> out,
           RawBuffer& memory, const Executor& executor);

/// Room in `memory` for `count` right-hand sides, up to Vectors::kMostWidth.
template <class Scalar>
Vectors<Scalar> vectorsFor(const NodalFactor<Scalar>& factor, Index count, RawBuffer& memory) {
  const Index width = Vectors<Scalar>::widthFor(count, factor.symbolic.shift);
  return {memory.reserveFor<RealOf<Scalar>>(Offset{factor.symbolic.subtrees.solveRows} * width * kParts<Scalar>),
          width};
}

/// y = D^-1 y, for the blocks of D that begin in [first, end).
template <class Scalar>
void divideByDiagonal(const Diagonal<Scalar>& diagonal, bool hermitian, Vectors<Scalar> y, Index first, Index end);

/// The steps of a solve on all rows. The first also clears those in which the subtrees sum.
template <class Scalar>
void readVectors(const NodalFactor<Scalar>& factor, Columns<const Scalar> b, RowMapping<RealOf<Scalar>> in,
                 Vectors<Scalar> y, const Executor& executor);
template <class Scalar>
void divideByDiagonal(const NodalFactor<Scalar>& factor, Vectors<Scalar> y, const Executor& executor);
template <class Scalar>
void writeVectors(const NodalFactor<Scalar>& factor, Vectors<Scalar> y, RowMapping<RealOf<Scalar>> out,
                  Columns<Scalar> x, const Executor& executor);

/// x = (L')^-1 D^-1 y, which spoils y.
template <class Scalar>
void finishSolve(const NodalFactor<Scalar>& factor, Vectors<Scalar> y, Columns<Scalar> x,
                 RowMapping<RealOf<Scalar>> out, const Executor& executor);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "analysis/pattern.h"
#include "runtime/executor.h"
#include "support/scalar.h"

namespace dagchol {

/// A matrix with an approximate inverse.
template <class Scalar>
struct System {
  const Pattern& pattern;
  const Values<Scalar>& values;
  bool hermitian;
  /// The 1-norm, which is also the infinity norm.
  double norm;
  /// x = A^-1 b. They may be the same.
  FunctionRef<void(Columns<const Scalar> b, Columns<Scalar> x)> solve;
};

template <class Scalar>
double oneNorm(const Pattern& pattern, const Values<Scalar>& values);

/// Solves, and then takes up to `steps` steps of iterative refinement on each column, until its backward error is at
/// the level of rounding or stops falling. `x` may be `b`.
template <class Scalar>
void solveRefined(const System<Scalar>& system, int steps, Columns<const Scalar> b, Columns<Scalar> x,
                  const Executor& executor);

/// A lower bound on the 1-norm of the inverse that is nearly always within a factor of 3 (Hager and Higham).
template <class Scalar>
double estimateInverseNorm(const System<Scalar>& system);

}  // namespace dagchol

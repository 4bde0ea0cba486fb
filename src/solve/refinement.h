// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "runtime/executor.h"
#include "solve/system.h"
#include "support/memory.h"

namespace dagchol {

struct RefinementGoal {
  /// The row-wise backward error that is enough. 0 asks for what rounding allows.
  double target = 0;
  int mostSteps = 0;
};

/// Solves, and refines each column until its row-wise backward error, the largest |b - A x| / (|A||x| + |b|) of any row
/// (Oettli and Prager), meets the goal or stops falling. `x` may be `b`. The report is of the worst column.
template <class Scalar>
Eigen::DagSolveReport solveRefined(const System<Scalar>& system, RefinementGoal goal, Columns<const Scalar> b,
                                   Columns<Scalar> x, Buffer<Scalar>& memory, const Executor& executor);

}  // namespace dagchol

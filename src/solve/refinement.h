// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "runtime/executor.h"
#include "solve/system.h"

namespace dagchol {

/// The row-wise backward error of x: the largest |b - A x| / (|A||x| + |b|) of any row (Oettli and Prager).
///
/// A row with a zero in b may have only zeros of the true solution in it. Its computed terms are then all error, and
/// its ratio is near 1 however small they are. As Arioli, Demmel and Duff propose, the lenient error measures such a
/// row against the whole solution, here in the units that equilibrate A. Only the strict error sees a component that
/// is truly tiny, and wrong.
struct BackwardError {
  double strict = 0;
  double lenient = 0;
};

/// Sets residual = b - A x and bound = |A||x| + |b|.
template <class Scalar>
BackwardError backwardError(const System<Scalar>& system, const Scalar* b, const Scalar* x, Scalar* residual,
                            RealOf<Scalar>* bound);

struct RefinementGoal {
  /// The backward error that is enough. 0 asks for what rounding allows.
  double target = 0;
  int mostSteps = 0;
  /// Whether a component that a step all but cancels is taken for a zero of the true solution. Its rows can then meet
  /// the strict error.
  bool findsZeros = false;

  /// The error that counts as converged. Long rows make a residual wrong by 32 rounding units.
  double enough(double roundingUnit) const { return target > 0 ? target : 32 * roundingUnit; }
};

/// How a solve went, in its worst column.
struct SolveResult {
  Eigen::DagSolveReport report{0, 0, true};
  double strictError = 0;
  /// False if the system is singular, and x does not satisfy it.
  bool isSolution = true;

  void include(const SolveResult& other) {
    report = {std::max(report.backwardError, other.report.backwardError), std::max(report.steps, other.report.steps),
              report.converged && other.report.converged};
    strictError = std::max(strictError, other.strictError);
    isSolution = isSolution && other.isSolution;
  }
};

/// Solves, and refines each column until its backward error meets the goal or stops falling. `x` may be `b`.
template <class Scalar>
SolveResult solveRefined(const System<Scalar>& system, RefinementGoal goal, Columns<const Scalar> b, Columns<Scalar> x,
                         SolveMemory& memory, const Executor& executor);

/// Solves for at most 32 columns, up to a backward error of about `target` if it can. Returns the steps of its own that
/// it has taken.
template <class Scalar>
using Approach = FunctionRef<int(double target, Columns<const Scalar> b, Columns<Scalar> x)>;

/// The same, with that in the place of the system's substitution.
template <class Scalar>
SolveResult solveRefined(const System<Scalar>& system, Approach<Scalar> approach, RefinementGoal goal,
                         Columns<const Scalar> b, Columns<Scalar> x, SolveMemory& memory, const Executor& executor);

}  // namespace dagchol

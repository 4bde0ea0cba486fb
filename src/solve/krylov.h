// SPDX-License-Identifier: MPL-2.0
// Iterations that have a rough factor M of A as their preconditioner.
#pragma once

#include "runtime/executor.h"
#include "solve/factor_check.h"

namespace dagchol {

/// Conjugate gradients need a definite matrix.
enum class Krylov { ConjugateGradients, MinimalResiduals };

/// The vectors that it keeps for one column.
Offset vectorsOf(Krylov method);

/// Iterates until the row-wise backward error seems to be `target`, or what rounding allows if that is 0. It follows
/// the residual by a recurrence, so refinement must check the result. Returns the steps after the first. `x` may be
/// `b`.
template <class Scalar>
int iterate(Krylov method, const System<Scalar>& system, double target, Columns<const Scalar> b, Columns<Scalar> x,
            SolveMemory& memory, const Executor& executor);

/// Solves for a random load. If that converges in a few steps, A M^-1 has no eigenvalue that is zero or negative, and
/// so A has the inertia of M. A solution that is too long shows a matrix which is singular, or nearly so.
///
/// It calls `poll` at each step.
template <class Scalar>
Fitness checkPreconditioner(const System<Scalar>& system, SolveMemory& memory, FunctionRef<void()> poll);

}  // namespace dagchol

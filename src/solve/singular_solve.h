// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "solve/refinement.h"

namespace dagchol {

/// The pivots of a factor that are little more than rounding error.
template <class Scalar>
struct DoubtfulPivots {
  const Array<Index>& unknowns;
  /// The factor's solve, with 0 in place of the inverse of each of those pivots.
  LinearMap<Scalar> solvePinned;
  /// Those of them that the factor's own solve pins already, if any.
  const Array<Index>* free = nullptr;
};

/// Solves a system that is singular, or nearly so, and says whether the result is a solution. `x` may be `b`.
///
/// A tiny pivot d adds z (z'b) / d to x, where z is a null vector. For an inconsistent b that is the long vector which
/// inverse iteration needs, and it is no solution. For a consistent b it is noise over noise, and mostly harmless.
/// Where it swamps x, or the residual is not small, the system is solved again with those pivots pinned.
template <class Scalar>
SolveResult solveSingular(const System<Scalar>& given, const DoubtfulPivots<Scalar>& doubtful, RefinementGoal goal,
                          Columns<const Scalar> b, Columns<Scalar> x, SolveMemory& memory, const Executor& executor);

}  // namespace dagchol

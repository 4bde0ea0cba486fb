// SPDX-License-Identifier: MPL-2.0
// Judges a factor M of A by its solves alone, whatever its kind and wherever it lies.
//
// A step of refinement multiplies the error by I - M^-1 A. If that operator contracts, then no matrix between M and A
// is singular, so they have the same inertia, and refinement converges.
#pragma once

#include "solve/system.h"

namespace dagchol {

enum class Fitness {
  Sound,
  /// Small pivots have cost too many digits.
  Unstable,
  /// The factor is that of a nearby matrix, but A may be singular, or have another inertia.
  Singular
};

/// For a factor that should be accurate by itself. It follows a random error until that has vanished.
template <class Scalar>
Fitness checkFactor(const System<Scalar>& system);

/// For a factor that is meant to be rough: whether a step leaves at most the share `contraction` of a random error.
template <class Scalar>
bool contractsBy(const System<Scalar>& system, double contraction);

}  // namespace dagchol

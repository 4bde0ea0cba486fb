// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "solve/system.h"

namespace dagchol::distributed {

enum class Fitness {
  Sound,
  /// Small pivots have cost too many digits.
  Unstable,
  /// The factor is that of a nearby matrix, but A may be singular, or have another inertia.
  Singular
};

/// Judges a factor M of A by its solves alone, so that no rank needs more than its own blocks.
///
/// It applies I - M^-1 A to a random vector until that has vanished. If that operator contracts, then no matrix between
/// M and A is singular, so they have the same inertia, and refinement converges.
template <class Scalar>
Fitness checkFactor(const System<Scalar>& system);

}  // namespace dagchol::distributed

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "support/types.h"

namespace dagchol {

/// How Decomposition::factorize() is to work.
struct FactorizeRequest {
  bool pivoting = false;
  /// With pivoting: a column of zeros becomes a zero pivot, and does not end the work.
  bool takesZeroPivots = false;
  /// A column with no larger entry counts as one of zeros.
  double negligible = 0;
  /// The factorization throws TooManyDelays rather than store more than these for delayed pivots.
  Offset mostWidenedEntries = INT64_MAX;
  /// Keep what a later partial factorization would otherwise have to compute again.
  bool keepElements = false;
  /// Marks the caller's unknowns that a changed value touches, if the factor holds a result without pivoting that is
  /// right for all the others. Null for a whole factorization.
  const Array<char>* changed = nullptr;
};

/// Thrown when delayed pivots take more room than they were given.
struct TooManyDelays {};

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "support/types.h"

namespace dagchol {

/// How a factorization ended.
struct Outcome {
  enum class Cause { Success, BadPivot, Singular, NotFinite };

  Cause cause = Cause::Success;
  /// The unknown at which it failed.
  Index column = kNone;

  bool failed() const { return cause != Cause::Success; }
};

}  // namespace dagchol

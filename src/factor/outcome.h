// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdio>

#include "factor/form.h"

namespace dagchol {

/// How a factorization ended.
struct Outcome {
  enum class Cause {
    Success,
    BadPivot,
    Singular,
    NotFinite,
    /// An approximate kind of factor is too rough for this matrix. The Policy then tries a direct one.
    TooRough
  };

  Cause cause = Cause::Success;
  /// The unknown at which it failed.
  Index column = kNone;

  bool failed() const { return cause != Cause::Success; }
  /// The cause of a failure, for the caller.
  const char* inWords(Form form) const {
    if (cause == Cause::Singular) return "the matrix is singular (see setAllowSingular), or its factor has overflowed";
    if (cause == Cause::NotFinite) return "the matrix has a NaN or an infinity";
    return form.withDiagonal || !form.hermitian ? "a pivot is zero, or has overflowed"
                                                : "the matrix is not positive definite";
  }
};

/// Writes the message of a failed factorization.
template <std::size_t Size>
void describeFailure(Index column, const char* cause, char (&message)[Size]) {
  std::snprintf(message, Size, "the factorization failed at column %d: %s", column, cause);
}

}  // namespace dagchol

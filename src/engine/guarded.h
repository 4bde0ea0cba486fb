// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdio>

#include "engine/input.h"
#include "engine/outcome.h"
#include "factor/form.h"
#include "factor/monitor.h"
#include "runtime/float_mode.h"

namespace dagchol {

inline Status fail(Report& report, Status status, const char* message) {
  std::snprintf(report.message, sizeof report.message, "%s", message);
  return status;
}

inline Status reportFailure(Report& report, Outcome outcome, Form form) {
  const char* cause = form.withDiagonal || !form.hermitian ? "a pivot is zero, or has overflowed"
                                                           : "the matrix is not positive definite";
  if (outcome.cause == Outcome::Cause::Singular)
    cause = "the matrix is singular (see setAllowSingular), or its factor has overflowed";
  if (outcome.cause == Outcome::Cause::NotFinite) cause = "the matrix has a NaN or an infinity";
  std::snprintf(report.message, sizeof report.message, "the factorization failed at column %d: %s", outcome.column,
                cause);
  report.failedColumn = outcome.column;
  return Status::NumericalIssue;
}

/// Runs one call into the engine, in the standard floating-point mode, and turns bad input and cancellation into a
/// status. Any other exception leaves its message and, if `throws`, goes on to the caller.
template <class Call>
Status guarded(Report& report, bool throws, const Call& call) {
  const FloatMode mode;
  report.message[0] = '\0';
  report.failedColumn = -1;
  try {
    return call();
  } catch (const BadInput& error) {
    return fail(report, Status::InvalidInput, error.what());
  } catch (const Cancelled&) {
    return fail(report, Status::Cancelled, "cancelled by the progress callback");
  } catch (const std::exception& error) {
    fail(report, Status::NumericalIssue, error.what());
    if (throws) throw;
    return Status::NumericalIssue;
  }
}

/// Runs a call that changes nothing. For a caller without exceptions it returns false in place of one.
template <class Call>
bool reading(const Settings& settings, const Call& call) {
  const FloatMode mode;
  try {
    call();
    return true;
  } catch (const std::exception&) {
    if (settings.throws) throw;
    return false;
  }
}

}  // namespace dagchol

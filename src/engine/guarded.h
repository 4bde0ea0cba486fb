// SPDX-License-Identifier: MPL-2.0
// Turns the exceptions of the library's inside into what Engine.h promises.
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "factor/monitor.h"
#include "factor/outcome.h"
#include "runtime/float_mode.h"
#include "support/bad_input.h"
#include "support/memory.h"

namespace dagchol {

inline constexpr Failure kCancelled{Failure::Kind::Cancelled, -1, "cancelled by the progress callback"};
inline constexpr Failure kNoMemory{Failure::Kind::NoMemory, -1, "out of memory, or above options().memoryLimit"};
inline constexpr Failure kNoSolution{
    Failure::Kind::NoSolution, -1,
    "the result of the last solve is no solution: the matrix is singular, or nearly so, and the right-hand side is "
    "inconsistent with it"};

inline Status fail(Report& report, Status status, const char* message) {
  std::snprintf(report.message, sizeof report.message, "%s", message);
  return status;
}

inline Status reportFailure(Report& report, Index column, const char* cause) {
  describeFailure(column, cause, report.message);
  report.failedColumn = column;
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
    return fail(report, Status::Cancelled, kCancelled.message);
  } catch (const std::exception& error) {
    fail(report, Status::NumericalIssue, error.what());
    if (throws) throw;
    return Status::NumericalIssue;
  }
}

/// Runs call(). If the system refuses it memory, the exception gives at least wholeNeed() bytes, which says more than
/// the one request that failed.
template <class Call, class WholeNeed>
auto namingWholeNeed(const Call& call, const WholeNeed& wholeNeed) {
  try {
    return call();
  } catch (const std::bad_alloc& error) {
    const auto* const known = dynamic_cast<const OutOfMemory*>(&error);
    if (known && known->limit > 0) throw;
    throw OutOfMemory(std::max<double>(wholeNeed(), known ? known->bytes : 1));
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

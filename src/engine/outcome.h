// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdio>

#include "engine/input.h"
#include "factor/monitor.h"
#include "runtime/float_mode.h"

namespace dagchol {

inline Status fail(Report& report, Status status, const char* message) {
  std::snprintf(report.message, sizeof report.message, "%s", message);
  return status;
}

/// Runs one call into the engine, in the standard floating-point mode, and turns bad input and cancellation into a
/// status. Any other exception leaves its message and goes on to the caller.
template <class Call>
Status guarded(Report& report, const Call& call) {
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
    throw;
  }
}

}  // namespace dagchol

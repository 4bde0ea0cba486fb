// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <memory>

#include "Eigen/src/DagCholesky/Options.h"
#include "runtime/executor.h"

namespace dagchol {

/// One solver's hold on a runtime of an optional library. It is safe to use from several threads.
class Runtime {
 public:
  virtual ~Runtime() = default;
  /// The executor for one job of the calling thread, or null if that should work alone. `requested` is the caller's
  /// limit on threads, or 0 for the runtime's own; the job has work for `useful`.
  virtual std::shared_ptr<const Executor> executor(int requested, int useful) = 0;
};

/// An optional library calls this as it is loaded. Returns true.
bool offerRuntime(Eigen::DagRuntime which, std::unique_ptr<Runtime> (*open)());

/// Null unless a library has offered it.
std::unique_ptr<Runtime> openRuntime(Eigen::DagRuntime which);

/// What to tell a caller who asks for `which` and cannot have it, or null.
const char* whyUnavailable(Eigen::DagRuntime which);

}  // namespace dagchol

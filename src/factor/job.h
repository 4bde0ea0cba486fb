// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "runtime/threads.h"
#include "solve/system.h"

namespace dagchol {

/// What one call into the engine works with. A factor keeps none of it, so copies of a solver can share a factor.
struct Job {
  const Settings& settings;
  Threads& threads;
  SolveMemory& memory;

  /// For work that would take one core about `seconds`.
  std::shared_ptr<const Executor> executorFor(double seconds) const { return threads.executorFor(seconds, settings); }
  /// The same call under other settings, which must outlive the result.
  Job with(const Settings& other) const { return {other, threads, memory}; }
};

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "runtime/task_flow.h"
#include "support/function_ref.h"

namespace dagchol {

/// A flow in which each run of short neighbours in another is one task. A runtime takes microseconds for every task
/// and every datum, which is more than a small node's arithmetic.
struct FusedFlow {
  FusedFlow(const TaskFlow& fine, FunctionRef<double(Index task)> secondsOf, int threads);

  /// It leaves out the data that one of its tasks has to itself.
  TaskFlow flow;
  /// Task k stands for the tasks [start[k], start[k + 1]) of the other.
  std::vector<Index> start;
};

}  // namespace dagchol

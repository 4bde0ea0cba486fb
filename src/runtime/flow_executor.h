// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "runtime/executor.h"
#include "runtime/task_flow.h"

namespace dagchol {

/// body(task, worker). `worker` is below the executor's thread count, and no two running tasks have the same.
using FlowBody = FunctionRef<void(Index task, int worker)>;

/// An executor whose runtime finds the dependencies between tasks by itself. An adapter supplies runFlow(), threads()
/// and forEachNested().
class FlowExecutor : public Executor {
 public:
  /// A graph that can state itself as a flow goes to runFlow(). Any other is shared among the runtime's threads.
  void run(TaskGraph& graph) const final;

  /// Returns when every task has finished. A task's exception abandons the run and is thrown again here.
  virtual void runFlow(const TaskFlow& flow, FlowBody body) const = 0;
};

}  // namespace dagchol

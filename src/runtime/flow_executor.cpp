// SPDX-License-Identifier: MPL-2.0
#include "runtime/flow_executor.h"

#include "runtime/shared_run.h"

namespace dagchol {

void FlowExecutor::run(TaskGraph& graph) const {
  if (graph.tasks() <= 1) return Executor::run(graph);
  if (graph.runAsFlow(*this)) return;
  SharedRun shared(graph, 1);
  forEachNested(std::min(threads(), graph.tasks()), [&](Index worker) { shared.work(worker, 0); });
  shared.rethrow();
}

}  // namespace dagchol

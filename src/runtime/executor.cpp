// SPDX-License-Identifier: MPL-2.0
#include "runtime/executor.h"

#include <algorithm>

#include "runtime/scheduler.h"

namespace dagchol {
namespace {

thread_local const Executor* overridingExecutor = nullptr;

class RangeTasks final : public TaskGraph {
 public:
  RangeTasks(Index count, Index grain, FunctionRef<void(Index, Index)> body)
      : m_count(count), m_grain(grain), m_body(body) {}

  Index tasks() const override { return static_cast<Index>(ceilDiv<Offset>(m_count, m_grain)); }
  Index events() const override { return 0; }
  float home(Index task) const override { return static_cast<float>(task) / static_cast<float>(tasks()); }
  Step start(Index task) override { return Step::wait({}, task); }
  Step run(Index task, const EventCounts& /*counts*/, int /*worker*/) override {
    const Index first = task * m_grain;
    m_body(first, first + std::min(m_grain, m_count - first));
    return Step::finish();
  }

 private:
  Index m_count;
  Index m_grain;
  FunctionRef<void(Index, Index)> m_body;
};

}  // namespace

void Executor::run(TaskGraph& graph) const {
  Scheduler scheduler(graph, 1);
  for (Index task = scheduler.take(0); task != kNone; task = scheduler.take(0)) {
    scheduler.complete(task, graph.run(task, scheduler.counts(), 0));
  }
}

void Executor::forEachNested(Index count, FunctionRef<void(Index)> body) const {
  for (Index i = 0; i < count; ++i) body(i);
}

void Executor::forRanges(Index count, Index grain, FunctionRef<void(Index, Index)> body) const {
  if (count <= grain || threads() == 1) return body(0, count);
  RangeTasks graph(count, grain, body);
  run(graph);
}

const Executor& Executor::serial() {
  static const Executor executor;
  return executor;
}

ExecutorOverride::ExecutorOverride(const Executor& executor) : m_previous(overridingExecutor) {
  overridingExecutor = &executor;
}

ExecutorOverride::~ExecutorOverride() { overridingExecutor = m_previous; }

const Executor* ExecutorOverride::current() { return overridingExecutor; }

}  // namespace dagchol

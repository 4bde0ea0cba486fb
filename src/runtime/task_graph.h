// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>
#include <atomic>

#include "support/types.h"

namespace dagchol {

class FlowExecutor;

/// A dependency: it is met once `event` has been signalled `count` times.
struct Dependency {
  Index event = kNone;
  Index count = 1;
};

/// How often each event has been signalled. What a task wrote before a signal is visible to whoever sees it counted.
class EventCounts {
 public:
  explicit EventCounts(Index events) : m_counts(events) {}
  bool met(Dependency dependency) const {
    return dependency.event == kNone || m_counts[dependency.event].load(std::memory_order_acquire) >= dependency.count;
  }
  Index signal(Index event) { return m_counts[event].fetch_add(1, std::memory_order_acq_rel) + 1; }

 private:
  std::vector<std::atomic<Index>> m_counts;
};

/// What a task tells its executor when it stops running.
struct Step {
  bool finished = false;
  /// Unless finished, the task runs again once this is met.
  Dependency waitsFor;
  /// Among ready tasks the smallest runs first.
  Index priority = 0;
  std::array<Index, 2> signals{kNone, kNone};

  static Step finish(Index event = kNone, Index other = kNone) { return {true, {}, 0, {event, other}}; }
  static Step wait(Dependency dependency, Index priority) { return {false, dependency, priority, {kNone, kNone}}; }
};

/// Tasks that can be resumed, and the events that release them. A task does all that it can, then names what it
/// needs next; it never blocks a thread. So one thread can always finish the graph, and the graph needs no edges.
class TaskGraph {
 public:
  virtual ~TaskGraph() = default;
  virtual Index tasks() const = 0;
  virtual Index events() const = 0;
  /// Where in [0, 1) the task's data lies. Tasks that lie close together share a partition.
  virtual float home(Index task) const = 0;
  /// The task's first dependency and priority. Does no work.
  virtual Step start(Index task) = 0;
  /// `worker` is below the executor's thread count, and no two running tasks have the same.
  virtual Step run(Index task, const EventCounts& counts, int worker) = 0;
  /// Does the same work as a sequential task flow, or returns false if the graph has no such form.
  virtual bool runAsFlow(const FlowExecutor& /*executor*/) { return false; }
};

}  // namespace dagchol

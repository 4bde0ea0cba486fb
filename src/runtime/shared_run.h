// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>

#include "runtime/float_mode.h"
#include "runtime/scheduler.h"

namespace dagchol {

/// One run of a task graph that any number of threads may join, at any time.
class SharedRun {
 public:
  SharedRun(TaskGraph& graph, int partitions) : m_graph(graph), m_scheduler(graph, partitions) {}

  /// Runs tasks, in the floating-point mode of the thread that made the run, until all are done or one has thrown.
  void work(int worker, int partition) noexcept;

  /// Throws what a task threw. Call it once every thread has left work().
  void rethrow() const {
    if (m_error) std::rethrow_exception(m_error);
  }

 private:
  bool over() const { return m_abandoned.load() || m_scheduler.finished(); }
  void idle();
  void wakeSleepers();

  TaskGraph& m_graph;
  Scheduler m_scheduler;
  bool m_flush = FloatMode::flushes();
  Heap* m_heap = Heap::current();
  std::atomic<bool> m_abandoned{false};
  std::exception_ptr m_error;
  std::mutex m_mutex;
  std::condition_variable m_wake;
  std::atomic<int> m_sleepers{0};
};

}  // namespace dagchol

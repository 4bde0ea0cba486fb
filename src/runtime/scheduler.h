// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <atomic>
#include <thread>

#include "runtime/task_graph.h"

namespace dagchol {

/// The scheduling policy, shared by every executor and safe to call from many threads. Each partition has a priority
/// queue of its ready tasks; a partition with none steals the most urgent task of the others.
class Scheduler {
 public:
  Scheduler(TaskGraph& graph, int partitions);

  /// Takes a ready task, or returns kNone.
  Index take(int partition);
  /// Counts the step's signals, releases the tasks that they satisfy, and queues or parks the task itself.
  void complete(Index task, const Step& step);

  bool hasReadyTask() const { return m_ready.load() > 0; }
  bool finished() const { return m_unfinished.load() == 0; }
  const EventCounts& counts() const { return m_counts; }

 private:
  /// Held for a few dozen instructions, which is less than a mutex takes to put a thread to sleep.
  class SpinLock {
   public:
    void lock();
    void unlock() { m_held.store(false, std::memory_order_release); }

   private:
    std::atomic<bool> m_held{false};
  };

  /// Priority in the high half and task in the low half.
  using Key = std::int64_t;
  static constexpr Key kEmpty = INT64_MAX;

  struct alignas(64) Queue {
    SpinLock lock;
    std::vector<Key> heap;
    std::atomic<Key> top{kEmpty};
  };
  struct TaskState {
    Index partition;
    Index priority;
    Index neededCount;
    Index nextWaiter;
  };
  struct Waiters {
    SpinLock lock;
    Index first = kNone;
    Index smallestCount = INT32_MAX;
  };

  void release(Index task);
  void signal(Index event);
  Index pop(Queue& queue);

  EventCounts m_counts;
  std::vector<Queue> m_queues;
  std::vector<TaskState> m_tasks;
  std::vector<Waiters> m_waiters;
  std::atomic<Index> m_ready{0};
  std::atomic<Index> m_unfinished;
};

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#include "runtime/scheduler.h"

#include <algorithm>
#include <functional>
#include <mutex>

namespace dagchol {

void Scheduler::SpinLock::lock() {
  // A holder that has lost its core cannot let go until someone yields.
  constexpr int kSpinsBeforeYield = 2000;
  while (m_held.exchange(true, std::memory_order_acquire)) {
    for (int spins = 0; m_held.load(std::memory_order_relaxed); ++spins) {
      if (spins > kSpinsBeforeYield) std::this_thread::yield();
    }
  }
}

Scheduler::Scheduler(TaskGraph& graph, int partitions)
    : m_counts(graph.events()),
      m_queues(partitions),
      m_tasks(graph.tasks()),
      m_waiters(graph.events()),
      m_unfinished(graph.tasks()) {
  // The queues never grow later, so that completing a task cannot fail.
  for (Queue& queue : m_queues) queue.heap.reserve(m_tasks.size());
  for (Index task = 0; task < sizeOf(m_tasks); ++task) {
    if (partitions > 1) {
      const auto home = static_cast<int>(graph.home(task) * static_cast<float>(partitions));
      m_tasks[task].partition = std::min(home, partitions - 1);
    }
    complete(task, graph.start(task));
  }
}

Index Scheduler::take(int partition) {
  Index task = pop(m_queues[partition]);
  if (task != kNone || m_queues.size() == 1) return task;
  return pop(*std::min_element(m_queues.begin(), m_queues.end(), [](const Queue& a, const Queue& b) {
    return a.top.load(std::memory_order_relaxed) < b.top.load(std::memory_order_relaxed);
  }));
}

Index Scheduler::pop(Queue& queue) {
  if (queue.top.load(std::memory_order_relaxed) == kEmpty) return kNone;
  const std::lock_guard<SpinLock> lock(queue.lock);
  if (queue.heap.empty()) return kNone;
  std::pop_heap(queue.heap.begin(), queue.heap.end(), std::greater<>());
  const Key key = queue.heap.back();
  queue.heap.pop_back();
  queue.top.store(queue.heap.empty() ? kEmpty : queue.heap.front(), std::memory_order_relaxed);
  --m_ready;
  return static_cast<Index>(key & INT32_MAX);
}

void Scheduler::release(Index task) {
  Queue& queue = m_queues[m_tasks[task].partition];
  const std::lock_guard<SpinLock> lock(queue.lock);
  queue.heap.push_back(Key{m_tasks[task].priority} << 32 | task);
  std::push_heap(queue.heap.begin(), queue.heap.end(), std::greater<>());
  queue.top.store(queue.heap.front(), std::memory_order_relaxed);
  ++m_ready;
}

void Scheduler::signal(Index event) {
  Waiters& waiters = m_waiters[event];
  const std::lock_guard<SpinLock> lock(waiters.lock);
  const Index count = m_counts.signal(event);
  if (count < waiters.smallestCount) return;
  waiters.smallestCount = INT32_MAX;
  for (Index* link = &waiters.first; *link != kNone;) {
    const Index task = *link;
    if (m_tasks[task].neededCount <= count) {
      *link = m_tasks[task].nextWaiter;
      release(task);
    } else {
      waiters.smallestCount = std::min(waiters.smallestCount, m_tasks[task].neededCount);
      link = &m_tasks[task].nextWaiter;
    }
  }
}

void Scheduler::complete(Index task, const Step& step) {
  for (const Index event : step.signals) {
    if (event != kNone) signal(event);
  }
  if (step.finished) {
    --m_unfinished;
    return;
  }
  TaskState& state = m_tasks[task];
  state.priority = step.priority;
  if (!m_counts.met(step.waitsFor)) {
    Waiters& waiters = m_waiters[step.waitsFor.event];
    const std::lock_guard<SpinLock> lock(waiters.lock);
    if (!m_counts.met(step.waitsFor)) {
      state.neededCount = step.waitsFor.count;
      state.nextWaiter = waiters.first;
      waiters.first = task;
      waiters.smallestCount = std::min(waiters.smallestCount, state.neededCount);
      return;
    }
  }
  release(task);
}

}  // namespace dagchol

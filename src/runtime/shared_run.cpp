// SPDX-License-Identifier: MPL-2.0
#include "runtime/shared_run.h"

#include "support/stopwatch.h"

namespace dagchol {
namespace {

/// An idle thread polls this long before it sleeps: longer wastes a core, shorter pays for a wake-up after each
/// factorize_block.
constexpr double kPollSeconds = 1e-3;
/// Polls between two offers of the core to another thread.
constexpr int kPollsPerYield = 1000;

}  // namespace

void SharedRun::work(int worker, int partition) noexcept {
  const FloatMode mode(m_flush);
  const Heap::Scope scope(m_heap);
  while (!over()) {
    const Index task = m_scheduler.take(partition);
    if (task == kNone) {
      idle();
      continue;
    }
    try {
      m_scheduler.complete(task, m_graph.run(task, m_scheduler.counts(), worker));
    } catch (...) {
      if (!m_abandoned.exchange(true)) m_error = std::current_exception();
    }
    wakeSleepers();
  }
}

void SharedRun::idle() {
  const auto worthWaking = [this] { return m_scheduler.hasReadyTask() || over(); };
  for (const Stopwatch watch; watch.seconds() < kPollSeconds; std::this_thread::yield()) {
    for (int poll = 0; poll < kPollsPerYield; ++poll) {
      if (worthWaking()) return;
    }
  }
  std::unique_lock<std::mutex> lock(m_mutex);
  ++m_sleepers;
  m_wake.wait(lock, worthWaking);
  --m_sleepers;
}

void SharedRun::wakeSleepers() {
  if (m_sleepers.load() == 0 || !(m_scheduler.hasReadyTask() || over())) return;
  const std::lock_guard<std::mutex> lock(m_mutex);
  m_wake.notify_all();
}

}  // namespace dagchol

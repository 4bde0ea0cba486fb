// SPDX-License-Identifier: MPL-2.0
#include "runtime/arena_executor.h"

#include <pthread.h>
#include <tbb/cache_aligned_allocator.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <deque>

#include "runtime/shared_run.h"

namespace dagchol {
namespace {

std::atomic<bool> inForkedChild{false};

/// Lets workers into a run while it lasts. It outlives the run, for workers that arrive late.
class Gate {
 public:
  bool enter() {
    ++m_inside;
    if (!m_closed.load()) return true;
    leave();
    return false;
  }
  void leave() { --m_inside; }
  void closeAndDrain() {
    m_closed.store(true);
    while (m_inside.load() > 0) std::this_thread::yield();
  }

 private:
  std::atomic<int> m_inside{0};
  std::atomic<bool> m_closed{false};
};

}  // namespace

struct ArenaExecutor::Arenas {
  /// Spans all threads. It serves the nested loops, and the task graphs too when there is one partition.
  tbb::task_arena whole;
  std::deque<tbb::task_arena> ofPartition;
};

ArenaExecutor::ArenaExecutor(std::vector<Partition> partitions)
    : m_partitions(std::move(partitions)), m_arenas(std::make_unique<Arenas>()) {
  [[maybe_unused]] static const int registered = pthread_atfork(nullptr, nullptr, [] { inForkedChild = true; });
  // An arena's tasks inherit the mode in which it was made.
  const FloatMode mode;
  for (const Partition& partition : m_partitions) m_threads += partition.threads;
  m_arenas->whole.initialize(m_threads);
  if (m_partitions.size() == 1) return;
  for (const Partition& partition : m_partitions) m_arenas->ofPartition.emplace_back(partition.threads, 0);
}

ArenaExecutor::~ArenaExecutor() {
  if (!inForkedChild) return;
  // Destroying an arena takes locks that a thread of the parent may have held at the fork.
  [[maybe_unused]] const Arenas* abandoned = m_arenas.release();
}

int ArenaExecutor::allowedThreads(int requested) {
  if (requested == 1 || inForkedChild) return 1;
  if (requested == 0) {
    requested = tbb::this_task_arena::max_concurrency();
    const CpuList cpus = allowedCpus();
    if (!cpus.empty()) requested = std::min(requested, sizeOf(cpus));
  }
  // TBB prints a warning when an arena asks for more.
  const std::size_t limit = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  return static_cast<int>(std::min<std::size_t>(requested, limit));
}

void ArenaExecutor::run(TaskGraph& graph) const {
  if (graph.tasks() <= 1) return Executor::run(graph);
  SharedRun shared(graph, partitions());
  const auto gate = std::allocate_shared<Gate>(tbb::cache_aligned_allocator<Gate>());
  try {
    int worker = 0;
    for (int p = 0; p < partitions(); ++p) {
      tbb::task_arena& arena = partitions() == 1 ? m_arenas->whole : m_arenas->ofPartition[p];
      for (int thread = 0; thread < m_partitions[p].threads && worker < graph.tasks(); ++thread, ++worker) {
        if (worker == 0) continue;
        arena.enqueue([this, gate, &shared, worker, p] {
          if (!gate->enter()) return;
          {
            // Pinned here and not by an observer, so that every mask is restored before run() returns.
            const Pinned pinned(m_partitions[p].cpus);
            shared.work(worker, p);
          }
          gate->leave();
        });
      }
    }
  } catch (const std::exception&) {
    // TBB could not start a worker. The result is the same with those it did start.
  }
  shared.work(0, 0);
  gate->closeAndDrain();
  shared.rethrow();
}

void ArenaExecutor::forEachNested(Index count, FunctionRef<void(Index)> body) const {
  m_arenas->whole.execute([&] {
    // A context bound to the application's would skip iterations silently once that is cancelled.
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::parallel_for(Index{0}, count, body, tbb::simple_partitioner(), context);
  });
}

}  // namespace dagchol

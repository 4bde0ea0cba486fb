// SPDX-License-Identifier: MPL-2.0
#include "runtime/arena_executor.h"

#include <tbb/global_control.h>
#include <tbb/info.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "platform/cgroup.h"
#include "platform/fork.h"
#include "platform/openmp_binding.h"
#include "runtime/helper_arena.h"
#include "runtime/shared_run.h"

namespace dagchol {
namespace {

constexpr auto kThreadLimit = tbb::global_control::max_allowed_parallelism;

/// TBB takes the mask of the program's first thread for the whole machine, also when OpenMP has narrowed it. While
/// the result lives, TBB's limit is that of the `unbound` processors. A limit that the application has set still holds.
std::shared_ptr<tbb::global_control> makeRoomFor(const CpuList& unbound) {
  if (unbound.empty()) return nullptr;
  static std::mutex mutex;
  static std::weak_ptr<tbb::global_control> shared;
  const std::lock_guard<std::mutex> lock(mutex);
  std::shared_ptr<tbb::global_control> room = shared.lock();
  const std::size_t limit = tbb::global_control::active_value(kThreadLimit);
  if (room || limit >= unbound.size() || limit != static_cast<std::size_t>(tbb::info::default_concurrency())) {
    return room;
  }
  shared = room = std::make_shared<tbb::global_control>(kThreadLimit, unbound.size());
  return room;
}

/// What the caller's arena, its processors and the cgroup's quota allow.
int defaultThreads(const CpuList& own, const CpuList& unbound) {
  static const double quota = std::ceil(platform::cgroupLimits().cpus);
  int threads = tbb::this_task_arena::max_concurrency();
  // An arena of the default size was misled like TBB's limit.
  if (!unbound.empty() && threads == tbb::info::default_concurrency()) threads = sizeOf(unbound);
  if (!own.empty()) threads = std::min(threads, std::max(sizeOf(own), sizeOf(unbound)));
  return static_cast<int>(std::min<double>(threads, quota));
}

}  // namespace

struct ArenaExecutor::Arenas {
  Arenas(int threads, const CpuList& unbound) : room(makeRoomFor(unbound)), whole(threads, 1, unbound) {}

  std::shared_ptr<tbb::global_control> room;
  /// Spans all threads. It serves the nested loops, and the task graphs too when there is one partition.
  HelperArena whole;
  std::deque<HelperArena> ofPartition;
};

ArenaExecutor::ArenaExecutor(std::vector<Partition> partitions) : m_partitions(std::move(partitions)) {
  platform::noteThreadsStarted();
  // An arena's tasks inherit the mode in which it was made.
  const FloatMode mode;
  for (const Partition& partition : m_partitions) m_threads += partition.threads;
  const CpuList unbound = platform::cpusBeforeOpenMpBinding(platform::threadCpus());
  m_arenas = std::make_unique<Arenas>(m_threads, unbound);
  if (m_partitions.size() == 1) return;
  for (const Partition& partition : m_partitions) m_arenas->ofPartition.emplace_back(partition.threads, 0, unbound);
}

ArenaExecutor::~ArenaExecutor() {
  if (!platform::threadsWereLostInFork()) return;
  // Destroying an arena takes locks that a thread of the parent may have held at the fork.
  [[maybe_unused]] const Arenas* abandoned = m_arenas.release();
}

int ArenaExecutor::allowedThreads(int requested) {
  if (requested == 1 || platform::threadsWereLostInFork()) return 1;
  const CpuList own = platform::threadCpus();
  const CpuList unbound = platform::cpusBeforeOpenMpBinding(own);
  if (requested == 0) requested = defaultThreads(own, unbound);
  const auto room = makeRoomFor(unbound);
  // TBB prints a warning when an arena asks for more.
  return static_cast<int>(std::min<std::size_t>(requested, tbb::global_control::active_value(kThreadLimit)));
}

void ArenaExecutor::run(TaskGraph& graph) const {
  if (graph.tasks() <= 1) return Executor::run(graph);
  SharedRun shared(graph, partitions());
  const auto help = [&](int worker) {
    int p = 0;
    for (int end = m_partitions[0].threads; worker >= end;) end += m_partitions[++p].threads;
    // Pinned here and not by an observer, so that every mask is restored before run() returns.
    const Pinned pinned(m_partitions[p].cpus);
    shared.work(worker, p);
  };
  const FunctionRef<void(int)> work(help);
  {
    std::vector<HelperArena::Offer> offers(m_partitions.size());
    for (int p = 0, first = 0; p < partitions() && first < graph.tasks(); first += m_partitions[p++].threads) {
      HelperArena& arena = partitions() == 1 ? m_arenas->whole : m_arenas->ofPartition[p];
      // The caller is worker 0.
      offers[p].open(arena, std::max(first, 1), std::min(first + m_partitions[p].threads, graph.tasks()), work);
    }
    shared.work(0, 0);
  }
  shared.rethrow();
}

void ArenaExecutor::forEachNested(Index count, FunctionRef<void(Index)> body) const {
  m_arenas->whole.forEach(count, body);
}

}  // namespace dagchol

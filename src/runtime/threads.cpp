// SPDX-License-Identifier: MPL-2.0
#include "runtime/threads.h"

#include <algorithm>

#include "platform/fork.h"
#include "runtime/arena_executor.h"

namespace dagchol {
namespace {

/// Each thread must have this much to do, which is a few times what waking it costs.
constexpr double kSecondsPerThread = 1.5e-4;
/// With fewer processors there cannot be several caches of which one is shared, so hwloc need not be loaded.
constexpr int kCpusForTopology = 3;

std::shared_ptr<const Executor> borrowed(const Executor& executor) {
  return {std::shared_ptr<const Executor>(), &executor};
}

}  // namespace

std::shared_ptr<const Executor> Threads::executorFor(double seconds, const Settings& settings) {
  if (const Executor* substitute = ExecutorOverride::current()) return borrowed(*substitute);
  const int requested = std::max(settings.threads, 0);
  const auto useful = static_cast<int>(std::min(seconds, kLongJob) / kSecondsPerThread);
  std::shared_ptr<const Executor> executor;
  if (requested != 1 && useful > 1) {
    executor = settings.options.runtime == Eigen::DagRuntime::Tbb
                   ? onTbb(requested, useful, std::max(settings.options.partitions, 0))
                   : onOptional(settings.options.runtime, requested, useful);
  }
  return executor ? executor : borrowed(Executor::serial());
}

std::shared_ptr<const Executor> Threads::onOptional(Eigen::DagRuntime which, int requested, int useful) {
  // libgomp and StarPU would wait for workers that the child does not have.
  if (platform::anyThreadWasLostInFork()) return nullptr;
  const std::lock_guard<std::mutex> lock(m_mutex);
  std::unique_ptr<Runtime>& runtime = m_optional[which];
  if (!runtime) runtime = openRuntime(which);
  return runtime ? runtime->executor(requested, useful) : nullptr;
}

std::shared_ptr<const Executor> Threads::onTbb(int requested, int useful, int partitions) {
  const int threads = std::min(ArenaExecutor::allowedThreads(requested), useful);
  if (threads <= 1) return nullptr;

  CpuList cpus = allowedCpus();
  const std::lock_guard<std::mutex> lock(m_mutex);
  if (m_wantedPartitions != partitions || m_cpus != cpus) {
    m_executors.clear();
    m_wantedPartitions = partitions;
    m_cpus = std::move(cpus);
  }
  std::shared_ptr<const Executor>& executor = m_executors[threads];
  if (!executor) {
    std::vector<CpuList> caches;
    if (sizeOf(m_cpus) >= kCpusForTopology && threads >= sizeOf(m_cpus))
      caches = Topology::machine().sharedCaches(m_cpus);
    executor = std::make_shared<ArenaExecutor>(planPartitions(caches, threads, partitions));
  }
  return executor;
}

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <memory>

#include "runtime/executor.h"
#include "runtime/topology.h"

namespace dagchol {

/// Runs task graphs on the calling thread and on TBB's workers, with one task_arena for each partition.
///
/// TBB promises no arena a worker, so workers only help: the caller never waits for one that has not arrived. It also
/// never waits inside TBB during run(), so it picks up none of the application's tasks or cancellations.
class ArenaExecutor final : public Executor {
 public:
  explicit ArenaExecutor(std::vector<Partition> partitions);
  ~ArenaExecutor() override;

  int threads() const override { return m_threads; }
  int partitions() const override { return sizeOf(m_partitions); }
  void run(TaskGraph& graph) const override;
  void forEachNested(Index count, FunctionRef<void(Index)> body) const override;

  /// `requested`, or for 0 what the caller's arena, allowedCpus() and the cgroup's quota allow; never more than
  /// tbb::global_control allows. In the child of a fork, where TBB's workers are gone, it is 1.
  static int allowedThreads(int requested);

 private:
  struct Arenas;
  std::vector<Partition> m_partitions;
  int m_threads = 0;
  std::unique_ptr<Arenas> m_arenas;
};

}  // namespace dagchol

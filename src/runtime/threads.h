// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "Eigen/src/DagCholesky/Engine.h"
#include "runtime/executor.h"
#include "runtime/runtimes.h"
#include "runtime/topology.h"

namespace dagchol {

/// A solver's threads. It keeps its arenas from job to job, and is safe to use from several threads.
class Threads {
 public:
  /// Seconds enough for any number of threads.
  static constexpr double kLongJob = 1e3;

  /// The executor for a job that would take one core about `seconds`. A job too small to gain from a second thread
  /// touches no runtime, and nor does one whose runtime is not in the program.
  std::shared_ptr<const Executor> executorFor(double seconds, const Settings& settings);

 private:
  std::shared_ptr<const Executor> onTbb(int requested, int useful, int partitions);
  std::shared_ptr<const Executor> onOptional(Eigen::DagRuntime which, int requested, int useful);

  std::mutex m_mutex;
  /// By number of threads, which differs between an analysis, a factorization and a solve.
  std::map<int, std::shared_ptr<const Executor>> m_executors;
  int m_wantedPartitions = 0;
  CpuList m_cpus;
  std::map<Eigen::DagRuntime, std::unique_ptr<Runtime>> m_optional;
};

}  // namespace dagchol

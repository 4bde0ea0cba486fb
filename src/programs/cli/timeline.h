// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>
#include <vector>

#include "Eigen/src/DagCholesky/Statistics.h"

namespace dagchol::cli {

/// A copy of a factorization's trace.
struct Timeline {
  explicit Timeline(const Eigen::DagStatistics& statistics)
      : records(statistics.trace, statistics.trace + statistics.traceSize), threads(statistics.threads) {}

  /// The sum of the tasks' times.
  double busySeconds() const;
  /// From the first start to the last end.
  double spanSeconds() const;

  /// In the Trace Event format, which Perfetto reads.
  std::string perfetto(const std::string& title) const;
  /// An SVG picture with a row for each thread, and its legend.
  std::string html() const;

  std::vector<Eigen::DagTaskRecord> records;
  int threads;
};

/// SpLLT's factors of the parallel efficiency, which is their product.
struct Efficiencies {
  /// The tasks' time on one thread over their time on all.
  double task;
  /// The tasks' share of the time in tasks and in the scheduler.
  double runtime;
  /// The share of the threads' time that is not idle.
  double pipeline;
};

/// One thread is never idle, so the gaps in `alone` give the scheduler's time for each task.
Efficiencies efficienciesOf(const Timeline& parallel, const Timeline& alone);

}  // namespace dagchol::cli

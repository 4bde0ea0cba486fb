// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Statistics.h"
#include "analysis/symbolic_factor.h"

namespace dagchol::bench {

/// The measured time of each operation of each task, in the task's fixed order.
using TaskTimes = std::vector<std::vector<double>>;

/// Each operation is charged until the next begins, so the scheduler's own time is included. The trace is of one
/// thread.
TaskTimes timesFromTrace(const Eigen::DagStatistics& statistics);

/// The seconds that the real task graph takes under the real scheduler, on `cores` simulated cores in `partitions`
/// groups. Memory bandwidth and the cost of moving data between caches are ignored.
double simulate(const SymbolicFactor& symbolic, const TaskTimes& times, int cores, int partitions);

}  // namespace dagchol::bench

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <vector>

#include "runtime/executor.h"
#include "support/stopwatch.h"

namespace dagchol::bench {

/// An executor that does all work in the calling thread, and keeps the clock of a machine with more cores.
///
/// Task graphs run under the real scheduler, loops under a greedy one, and whatever lies outside both takes the time
/// that it really takes. Memory bandwidth and the cost of moving data between caches are ignored.
class Simulator final : public Executor {
 public:
  Simulator(int cores, int caches) : m_cores(cores), m_caches(caches) {}

  int threads() const override { return m_cores; }
  int partitions() const override { return m_caches; }
  void run(TaskGraph& graph) const override;
  void forEachNested(Index count, FunctionRef<void(Index)> body) const override;

  /// The simulated seconds of `work`, whose jobs all run here.
  double secondsOf(FunctionRef<void()> work) const;

 private:
  /// A stretch of serial work. Together they form the graph of all that the work forks and joins.
  struct Strand {
    double seconds = 0;
    int waitsFor = 0;
    std::vector<int> successors;
  };

  int addStrand() const;
  void link(int before, int after) const;
  /// Charges the time since the last call to the current strand, and goes on with `next`.
  void switchTo(int next) const;
  double runGraph(TaskGraph& graph) const;
  double scheduleStrands() const;

  int m_cores;
  int m_caches;
  mutable std::vector<Strand> m_strands;
  mutable int m_current = 0;
  mutable Stopwatch m_watch;
};

}  // namespace dagchol::bench

// SPDX-License-Identifier: MPL-2.0
#include "simulator.h"

#include <queue>

#include "factor/block_tasks.h"
#include "runtime/scheduler.h"

namespace dagchol::bench {
namespace {

/// Does no arithmetic, but adds up how long it took.
class Replay final : public BlockOperations {
 public:
  Replay(const TaskTimes& times, Index subtrees) : m_times(times), m_next(times.size(), 0), m_subtrees(subtrees) {}

  void factorizeSubtree(Index subtree, int /*worker*/) override { charge(subtree - m_subtrees); }
  void loadBlock(Index block, int /*worker*/) override { charge(block); }
  void addElement(Index block, const Update& /*update*/, int /*worker*/) override { charge(block); }
  void updateBetween(Index block, const Update& /*update*/, Source /*next*/, int /*worker*/) override { charge(block); }
  void updateInternal(Index block, Index /*panel*/, Source /*next*/, int /*worker*/) override { charge(block); }
  void factorizeBlock(Index block, int /*worker*/) override { charge(block); }
  void solveBlock(Index block, int /*worker*/) override { charge(block); }

  double takeSeconds() { return std::exchange(m_seconds, 0); }

 private:
  void charge(Index block) { m_seconds += m_times.at(m_subtrees + block).at(m_next[m_subtrees + block]++); }

  const TaskTimes& m_times;
  std::vector<std::size_t> m_next;
  Index m_subtrees;
  double m_seconds = 0;
};

struct Running {
  double end;
  int core;
  Index task;
  Step step;
  bool operator<(const Running& other) const { return end > other.end; }
};

}  // namespace

TaskTimes timesFromTrace(const Eigen::DagStatistics& statistics) {
  TaskTimes times(statistics.tasks);
  for (std::size_t k = 0; k < statistics.traceSize; ++k) {
    const Eigen::DagTaskRecord& record = statistics.trace[k];
    times[record.task].push_back((k + 1 < statistics.traceSize ? statistics.trace[k + 1].start : record.end) -
                                 record.start);
  }
  return times;
}

double simulate(const SymbolicFactor& symbolic, const TaskTimes& times, int cores, int partitions) {
  const Eigen::DagOptions options;
  Progress progress(options, Eigen::DagPhase::Factorization);
  Monitor monitor(progress, false, cores);
  Replay replay(times, sizeOf(symbolic.subtrees.list));
  BlockTasks graph(symbolic, replay, monitor, nullptr, {}, cores);
  Scheduler scheduler(graph, partitions);

  // A step sees only the events of its starting time, and its own signals count from its end.
  std::priority_queue<Running> running;
  std::vector<int> idle(cores);
  for (int core = 0; core < cores; ++core) idle[core] = core;
  double now = 0;
  while (!scheduler.finished()) {
    while (!idle.empty() && scheduler.hasReadyTask()) {
      const int core = idle.back();
      idle.pop_back();
      const Index task = scheduler.take(core * partitions / cores);
      const Step step = graph.run(task, scheduler.counts(), core);
      running.push({now + replay.takeSeconds(), core, task, step});
    }
    const Running first = running.top();
    running.pop();
    now = first.end;
    scheduler.complete(first.task, first.step);
    idle.push_back(first.core);
  }
  return now;
}

}  // namespace dagchol::bench

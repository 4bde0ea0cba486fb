// SPDX-License-Identifier: MPL-2.0
#include "sections/simulator.h"

#include <numeric>
#include <queue>
#include <utility>

#include "runtime/scheduler.h"

namespace dagchol::bench {
namespace {

/// What it costs to get the other cores to work on a loop or a graph, and to hear that they are done.
constexpr double kForkSeconds = 10e-6;

struct Running {
  double end;
  Index task;
  int core = 0;
  Step step = {};
  bool operator<(const Running& other) const { return end > other.end; }
};

}  // namespace

int Simulator::addStrand() const {
  m_strands.emplace_back();
  return sizeOf(m_strands) - 1;
}

void Simulator::link(int before, int after) const {
  m_strands[before].successors.push_back(after);
  ++m_strands[after].waitsFor;
}

void Simulator::switchTo(int next) const {
  m_strands[m_current].seconds += m_watch.seconds();
  m_current = next;
  m_watch = {};
}

void Simulator::forEachNested(Index count, FunctionRef<void(Index)> body) const {
  const int fork = m_current;
  const int join = addStrand();
  link(fork, join);
  if (m_cores > 1) m_strands[join].seconds = kForkSeconds;
  for (Index iteration = 0; iteration < count; ++iteration) {
    switchTo(addStrand());
    link(fork, m_current);
    body(iteration);
    link(m_current, join);
  }
  switchTo(join);
}

void Simulator::run(TaskGraph& graph) const {
  switchTo(m_current);
  // A graph has all cores to itself, so it counts as part of the strand that runs it.
  const double seconds = runGraph(graph) + (m_cores > 1 ? kForkSeconds : 0);
  m_strands[m_current].seconds += seconds;
  m_watch = {};
}

double Simulator::runGraph(TaskGraph& graph) const {
  const Stopwatch setUp;
  Scheduler scheduler(graph, m_caches);
  double now = setUp.seconds();

  // A step sees only the events of its starting time, and its own signals count from its end.
  std::priority_queue<Running> running;
  std::vector<int> idle(m_cores);
  std::iota(idle.rbegin(), idle.rend(), 0);
  // Releasing a step's successors is charged to the next step of its core.
  std::vector<double> owed(m_cores, 0);
  while (!scheduler.finished()) {
    while (!idle.empty() && scheduler.hasReadyTask()) {
      const int core = idle.back();
      idle.pop_back();
      const Stopwatch watch;
      const Index task = scheduler.take(core * m_caches / m_cores);
      const Step step = graph.run(task, scheduler.counts(), core);
      running.push({now + std::exchange(owed[core], 0) + watch.seconds(), task, core, step});
    }
    const Running first = running.top();
    running.pop();
    now = first.end;
    const Stopwatch watch;
    scheduler.complete(first.task, first.step);
    owed[first.core] = watch.seconds();
    idle.push_back(first.core);
  }
  return now;
}

double Simulator::scheduleStrands() const {
  std::queue<int> ready({0});
  std::priority_queue<Running> running;
  double now = 0;
  while (!ready.empty() || !running.empty()) {
    for (; !ready.empty() && static_cast<int>(running.size()) < m_cores; ready.pop()) {
      running.push({now + m_strands[ready.front()].seconds, ready.front()});
    }
    const Running first = running.top();
    running.pop();
    now = first.end;
    for (const int next : m_strands[first.task].successors) {
      if (--m_strands[next].waitsFor == 0) ready.push(next);
    }
  }
  return now;
}

double Simulator::secondsOf(FunctionRef<void()> work) const {
  const ExecutorOverride everyJob(*this);
  m_strands.assign(1, {});
  m_current = 0;
  m_watch = {};
  work();
  switchTo(m_current);
  return scheduleStrands();
}

}  // namespace dagchol::bench

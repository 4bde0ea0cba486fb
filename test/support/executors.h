// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <random>
#include <thread>

#include "runtime/executor.h"
#include "runtime/shared_run.h"

namespace dagchol::test {

/// Runs ready tasks one at a time in a seeded random order, as random workers.
class ShuffledExecutor final : public Executor {
 public:
  ShuffledExecutor(unsigned seed, int workers) : m_random(seed), m_workers(workers) {}

  int threads() const override { return m_workers; }

  void run(TaskGraph& graph) const override {
    Shuffled shuffled(graph, *this);
    Executor::run(shuffled);
  }

  void forEachNested(Index count, FunctionRef<void(Index)> body) const override {
    const bool backwards = m_random() % 2 == 0;
    for (Index i = 0; i < count; ++i) body(backwards ? count - 1 - i : i);
  }

 private:
  class Shuffled final : public TaskGraph {
   public:
    Shuffled(TaskGraph& graph, const ShuffledExecutor& owner) : m_graph(graph), m_owner(owner) {}
    Index tasks() const override { return m_graph.tasks(); }
    Index events() const override { return m_graph.events(); }
    float home(Index task) const override { return m_graph.home(task); }
    Step start(Index task) override { return shuffle(m_graph.start(task)); }
    Step run(Index task, const EventCounts& counts, int /*worker*/) override {
      return shuffle(m_graph.run(task, counts, static_cast<int>(m_owner.m_random() % m_owner.m_workers)));
    }

   private:
    Step shuffle(Step step) {
      step.priority = static_cast<Index>(m_owner.m_random() % 1000);
      return step;
    }
    TaskGraph& m_graph;
    const ShuffledExecutor& m_owner;
  };

  mutable std::mt19937 m_random;
  int m_workers;
};

/// The product's scheduler on plain threads. ThreadSanitizer can see into these, and they outnumber the cores at will.
class ThreadExecutor final : public Executor {
 public:
  ThreadExecutor(int workers, int queues) : m_workers(workers), m_queues(queues) {}

  int threads() const override { return m_workers; }
  int partitions() const override { return m_queues; }

  void run(TaskGraph& graph) const override {
    SharedRun shared(graph, m_queues);
    onThreads(m_workers, [&](int worker) { shared.work(worker, worker % m_queues); });
    shared.rethrow();
  }

  void forEachNested(Index count, FunctionRef<void(Index)> body) const override {
    std::atomic<Index> next{0};
    onThreads(2, [&](int) {
      for (Index i = next++; i < count; i = next++) body(i);
    });
  }

 private:
  static void onThreads(int count, FunctionRef<void(int)> work) {
    std::vector<std::thread> helpers;
    for (int worker = 1; worker < count; ++worker) helpers.emplace_back(work, worker);
    work(0);
    for (std::thread& helper : helpers) helper.join();
  }

  int m_workers;
  int m_queues;
};

}  // namespace dagchol::test

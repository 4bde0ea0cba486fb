// SPDX-License-Identifier: MPL-2.0
#include <tbb/global_control.h>

#include <boost/test/unit_test.hpp>

#include "runtime/arena_executor.h"
#include "runtime/scheduler.h"

using namespace dagchol;

namespace {

CpuList range(int count, int step = 1) {
  CpuList cpus(count);
  for (int k = 0; k < count; ++k) cpus[k] = k * step;
  return cpus;
}

/// Task k waits for task (k - 1) / 2, and notes how deep it is and where its thread may run.
class TreeOfTasks final : public TaskGraph {
 public:
  explicit TreeOfTasks(Index count) : depth(count, kNone), masks(count) {}
  Index tasks() const override { return sizeOf(depth); }
  Index events() const override { return tasks(); }
  float home(Index task) const override { return static_cast<float>(task) / static_cast<float>(tasks()); }
  Step start(Index task) override { return Step::wait({task == 0 ? kNone : (task - 1) / 2}, task); }
  Step run(Index task, const EventCounts& /*counts*/, int worker) override {
    if (task == throwing) throw std::range_error("thrown by a task");
    depth[task] = task == 0 ? 0 : depth[(task - 1) / 2] + 1;
    if (worker > 0) masks[task] = allowedCpus();
    return Step::finish(task);
  }

  std::vector<Index> depth;
  std::vector<CpuList> masks;
  Index throwing = kNone;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(runtime)

BOOST_AUTO_TEST_CASE(partitions_follow_the_caches_that_allowed_cores_share) {
  const Topology chiplets("pack:2 l3:2 l2:4 core:1 pu:2");
  const std::vector<CpuList> caches = chiplets.sharedCaches(range(32));
  BOOST_REQUIRE(caches.size() == 4);
  BOOST_TEST(caches[1] == (CpuList{8, 9, 10, 11, 12, 13, 14, 15}));
  BOOST_TEST(chiplets.sharedCaches(range(12)).size() == 2);
  BOOST_TEST(chiplets.sharedCaches(range(8)).empty());
  BOOST_TEST(chiplets.sharedCaches(range(4, 8)).empty());
  BOOST_TEST(Topology("pack:1 l3:8 core:1 pu:2").sharedCaches(range(16)).empty());
  BOOST_TEST(Topology("pack:2 l2:2 core:2 pu:1").sharedCaches(range(8)).size() == 4);

  BOOST_TEST(planPartitions(caches, 32, 0)[3].cpus == caches[3]);
  BOOST_TEST(planPartitions(caches, 34, 0)[0].threads == 9);
  BOOST_TEST(planPartitions(caches, 8, 0).size() == 1);
  BOOST_TEST(planPartitions(caches, 32, 3)[0].cpus.empty());
  BOOST_TEST(planPartitions({}, 2, 5).size() == 2);
}

BOOST_AUTO_TEST_CASE(a_partition_prefers_its_own_tasks_and_then_steals_the_most_urgent) {
  TreeOfTasks graph(4);
  Scheduler scheduler(graph, 2);
  BOOST_TEST(scheduler.take(1) == 0);
  BOOST_TEST(scheduler.take(0) == kNone);
  scheduler.complete(0, Step::finish(0));
  BOOST_TEST(scheduler.take(1) == 2);
  BOOST_TEST(scheduler.take(1) == 1);
  BOOST_TEST(!scheduler.finished());
}

BOOST_AUTO_TEST_CASE(arenas_pin_their_workers_only_while_they_work) {
  const tbb::global_control room(tbb::global_control::max_allowed_parallelism, 8);
  const CpuList allowed = allowedCpus();
  const CpuList first{allowed.front()};
  const auto check = [](const ArenaExecutor& executor, const CpuList& expected) {
    TreeOfTasks graph(1 << 16);
    executor.run(graph);
    BOOST_TEST(graph.depth.back() == 16);
    BOOST_TEST(std::all_of(graph.masks.begin(), graph.masks.end(),
                           [&](const CpuList& mask) { return mask.empty() || mask == expected; }));
  };
  check(ArenaExecutor({{first, 2}, {first, 3}}), first);
  check(ArenaExecutor({{{}, 5}}), allowed);
  BOOST_TEST(allowedCpus() == allowed);
}

BOOST_AUTO_TEST_CASE(a_tasks_exception_reaches_the_caller) {
  const ArenaExecutor executor({{{}, ArenaExecutor::allowedThreads(2)}});
  for (const Index throwing : {0, 77, 999}) {
    TreeOfTasks graph(1000);
    graph.throwing = throwing;
    BOOST_CHECK_THROW(executor.run(graph), std::range_error);
  }
}

BOOST_AUTO_TEST_SUITE_END()

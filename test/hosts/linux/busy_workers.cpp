// SPDX-License-Identifier: MPL-2.0
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <boost/test/unit_test.hpp>
#include <future>

#include "memory_in_use.h"
#include "probe.h"
#include "runtime/arena_executor.h"

namespace dagchol::test {
namespace {

/// One job of each kind. Returns how many of their 16 pieces were done.
int smallJobs(const Executor& executor) {
  std::atomic<int> done{0};
  executor.forRanges(8, 1, [&](Index /*first*/, Index /*last*/) { ++done; });
  executor.forEachNested(8, [&](Index /*piece*/) { ++done; });
  return done;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(fresh_process)

BOOST_AUTO_TEST_CASE(busy_workers_cost_bounded_memory, *boost::unit_test::disabled()) {
  const tbb::global_control oneWorker(tbb::global_control::max_allowed_parallelism, 2);
  std::promise<void> release;
  std::atomic<bool> busy{false};
  tbb::task_arena elsewhere(2);
  elsewhere.enqueue([&busy, released = release.get_future().share()] {
    busy = true;
    released.wait();
  });
  BOOST_REQUIRE(eventually([&] { return busy.load(); }));

  const ArenaExecutor lasting({{{}, 2}});
  int wrong = 0;
  const auto growthOver = [&](int rounds) {
    const MemoryInUse before;
    for (int round = 0; round < rounds; ++round) {
      for (int job = 0; job < 10; ++job) wrong += smallJobs(lasting) != 16;
      wrong += smallJobs(ArenaExecutor({{{}, 2}})) != 16;
      wrong += smallJobs(ArenaExecutor({{{}, 1}, {{}, 1}})) != 16;
    }
    return MemoryInUse().resident - before.resident;
  };
  growthOver(100);
  // A task for each job would be 7 MB, and an arena for each executor far more.
  BOOST_TEST(growthOver(3000) < 1e6);
  BOOST_TEST(wrong == 0);

  release.set_value();
  BOOST_TEST(maskOfHelper(lasting, false).has_value());
  // New arenas get help again once the worker has been through the old ones.
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<bool> helped{false};
  BOOST_TEST(eventually([&] {
    ArenaExecutor({{{}, 2}}).forRanges(1000, 1, [&](Index /*first*/, Index /*last*/) {
      if (std::this_thread::get_id() != caller) helped = true;
      std::this_thread::yield();
    });
    return helped.load();
  }));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test

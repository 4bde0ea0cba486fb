// SPDX-License-Identifier: MPL-2.0
#include <sys/resource.h>

#include <boost/test/unit_test.hpp>
#include <csignal>

#include "memory_in_use.h"
#include "ordering/graphs.h"
#include "ordering/metis_ordering.h"
#include "platform/system_memory.h"
#include "probe.h"

namespace dagchol::test {
namespace {

std::atomic<int> handledByTheHost{0};
void countSignal(int /*number*/) { ++handledByTheHost; }

/// Calls disturb() over and over on another thread while METIS runs. Returns how often.
template <class Disturb>
int timesDuringMetis(const Disturb& disturb) {
  const Graph graph = gridGraph(150, 150);
  const Array<Index> undisturbed = metisOrder(graph);
  std::atomic<bool> ordered{false};
  std::atomic<int> times{0};
  std::thread other([&] {
    for (; !ordered; ++times) disturb();
  });
  eventually([&] { return times > 0; });
  const Array<Index> order = metisOrder(graph);
  ordered = true;
  other.join();
  BOOST_TEST((order == undisturbed));
  return times;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(hosts)

BOOST_AUTO_TEST_CASE(signals_that_another_thread_takes_during_metis_reach_the_host) {
  for (const int number : {SIGTERM, SIGABRT}) {
    struct sigaction host {};
    struct sigaction original {};
    host.sa_handler = countSignal;
    sigaction(number, &host, &original);
    handledByTheHost = 0;
    const int sent = timesDuringMetis([&] { std::raise(number); });
    BOOST_TEST(handledByTheHost.load() == sent);
    sigaction(number, &original, nullptr);
  }
}

BOOST_AUTO_TEST_CASE(another_thread_draws_its_own_random_numbers_during_metis) {
  std::srand(3);
  unsigned sum = 0;
  int draws = timesDuringMetis([&] { sum += std::rand(); });
  std::srand(3);
  while (draws-- > 0) sum -= std::rand();
  BOOST_TEST(sum == 0U);
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE(fresh_process)

BOOST_AUTO_TEST_CASE(metis_leaves_no_memory_behind, *boost::unit_test::disabled()) {
  const Graph graph = gridGraph(400, 400);
  metisOrder(gridGraph(5, 5));
  platform::trimHeap();
  const MemoryInUse before;
  // The C library keeps more the second time, once it has seen large blocks.
  for (int round = 0; round < 2; ++round) metisOrder(graph);
  BOOST_TEST(MemoryInUse().resident - before.resident < 2e6);
}

BOOST_AUTO_TEST_CASE(metis_out_of_memory_is_bad_alloc, *boost::unit_test::disabled()) {
  const Graph small = gridGraph(20, 20);
  const Array<Index> expected = metisOrder(small);
  const Graph graph = gridGraph(600, 600);
  platform::trimHeap();
  rlimit original{};
  getrlimit(RLIMIT_AS, &original);
  // Room for our copy of the graph, which is 10 MB, but not for METIS's work.
  const rlimit tight{static_cast<rlim_t>(MemoryInUse().mapped + 14e6), original.rlim_max};
  setrlimit(RLIMIT_AS, &tight);
  BOOST_CHECK_THROW(metisOrder(graph), std::bad_alloc);
  setrlimit(RLIMIT_AS, &original);
  BOOST_TEST((metisOrder(small) == expected));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test

// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "graphs.h"
#include "ordering/metis_ordering.h"

namespace dagchol::test {

BOOST_AUTO_TEST_SUITE(ordering)

BOOST_AUTO_TEST_CASE(metis_leaves_the_random_sequence_alone) {
  std::srand(7);
  const Array<int> expected{std::rand(), std::rand()};
  std::srand(7);
  BOOST_TEST(std::rand() == expected[0]);
  metisOrder(gridGraph(30, 30));
  BOOST_TEST(std::rand() == expected[1]);
}

#ifndef _WIN32
BOOST_AUTO_TEST_CASE(metis_leaves_signal_handlers_and_their_flags_alone) {
  const auto hostHandler = +[](int /*signal*/, siginfo_t* /*info*/, void* /*context*/) {};
  for (const int number : {SIGTERM, SIGABRT}) {
    struct sigaction host {};
    host.sa_sigaction = hostHandler;
    host.sa_flags = SA_SIGINFO | SA_RESTART;
    sigemptyset(&host.sa_mask);
    sigaddset(&host.sa_mask, SIGUSR1);
    struct sigaction original {};
    struct sigaction before {};
    struct sigaction after {};
    sigaction(number, &host, &original);
    sigaction(number, nullptr, &before);
    metisOrder(gridGraph(30, 30));
    sigaction(number, &original, &after);

    BOOST_TEST((after.sa_sigaction == hostHandler));
    BOOST_TEST(after.sa_flags == before.sa_flags);
    BOOST_TEST(sigismember(&after.sa_mask, SIGUSR1) == 1);
    sigset_t blocked;
    pthread_sigmask(SIG_SETMASK, nullptr, &blocked);
    BOOST_TEST(sigismember(&blocked, number) == 0);
  }
}
#endif

BOOST_AUTO_TEST_CASE(metis_gives_one_order_from_eight_threads_at_once) {
  const Graph graph = gridGraph(50, 50);
  const Array<Index> alone = metisOrder(graph);
  Array<Array<Index>> orders(8);
  Array<std::thread> threads;
  threads.reserve(orders.size());
  for (Array<Index>& order : orders) threads.emplace_back([&graph, &order] { order = metisOrder(graph); });
  for (std::thread& thread : threads) thread.join();
  for (const Array<Index>& order : orders) BOOST_TEST((order == alone));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test

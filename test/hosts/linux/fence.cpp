// SPDX-License-Identifier: MPL-2.0
// The fence around METIS, with this program as the intruder: that is the case of a METIS that is linked statically.
#include "platform/fence.h"

#include <boost/test/unit_test.hpp>
#include <csignal>
#include <cstdlib>

#include "probe.h"

namespace dagchol::test {
namespace {

std::atomic<int> intrusions{0};
void intrude(int /*number*/) { ++intrusions; }

const platform::Intruder kThisProgram{{reinterpret_cast<void*>(&intrude)}};

bool handles(void (*handler)(int), int number) {
  struct sigaction now {};
  sigaction(number, nullptr, &now);
  return now.sa_handler == handler;
}

std::vector<int> drawFrom(unsigned seed) {
  std::srand(seed);
  std::vector<int> numbers(100);
  for (int& number : numbers) number = std::rand();
  return numbers;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(hosts)

BOOST_AUTO_TEST_CASE(a_fenced_library_catches_its_own_abort_and_installs_nothing) {
  intrusions = 0;
  bool installed = true;
  platform::callFenced(kThisProgram, [&] {
    const auto onAbort = std::signal(SIGABRT, intrude);
    const auto onTerminate = std::signal(SIGTERM, intrude);
    installed = handles(intrude, SIGABRT) || handles(intrude, SIGTERM);
    std::raise(SIGABRT);
    std::signal(SIGABRT, onAbort);
    std::signal(SIGTERM, onTerminate);
  });
  BOOST_TEST(!installed);
  BOOST_TEST(intrusions.load() == 1);
}

BOOST_AUTO_TEST_CASE(a_fenced_library_draws_from_a_generator_of_its_own) {
  for (const unsigned seed : {0U, 4321U, 0x90000000U}) {
    const std::vector<int> hosts = drawFrom(7);
    std::vector<int> fenced;
    std::srand(7);
    platform::callFenced(kThisProgram, [&] { fenced = drawFrom(seed); });
    BOOST_TEST(std::rand() == hosts.front());
#ifdef __GLIBC__
    BOOST_TEST(fenced == drawFrom(seed));
#endif
  }
}

BOOST_AUTO_TEST_CASE(where_calls_cannot_be_redirected_sigterm_is_taken_back_during_the_call) {
  bool takenBack = false;
  platform::callFenced({}, [&] {
    std::signal(SIGABRT, intrude);
    std::signal(SIGTERM, intrude);
    takenBack = eventually([] { return !handles(intrude, SIGTERM); });
  });
  BOOST_TEST(takenBack);
  BOOST_TEST(!handles(intrude, SIGABRT));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test

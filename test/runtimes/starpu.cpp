// SPDX-License-Identifier: MPL-2.0
#include <starpu.h>

#include <boost/test/unit_test.hpp>
#include <set>

#include "parity.h"

namespace dagchol::test {
namespace {

constexpr Eigen::DagRuntime kStarpu = Eigen::DagRuntime::StarPU;

}  // namespace

BOOST_AUTO_TEST_SUITE(on_starpu)

BOOST_AUTO_TEST_CASE(it_behaves_as_tbb_does) {
  const RuntimeUnderTest subject{kStarpu, 2};
  checkSameBits(subject);
  checkChangedValues(subject);
  checkFailures(subject);
  checkProgressAndTrace(subject);
  checkChildOfFork(subject);
}

BOOST_AUTO_TEST_CASE(its_own_instance_ends_with_the_solver) {
  std::set<int> workers;
  const GridSolution solution = solveGrid(kStarpu, 2, [&] { workers.insert(starpu_worker_get_id()); });
  BOOST_REQUIRE(!workers.empty());
  BOOST_TEST(*workers.begin() >= 0);
  BOOST_TEST(!starpu_is_initialized());
  BOOST_TEST((solution.x == solveGrid(Eigen::DagRuntime::Tbb, 0).x));
}

BOOST_AUTO_TEST_CASE(it_needs_no_home_folder_and_leaves_the_environment_as_it_was) {
  const std::string home = std::getenv("STARPU_HOME") ? std::getenv("STARPU_HOME") : ".";
  setenv("STARPU_HOME", "/dev/null/home", 1);
  BOOST_TEST(solveGrid(kStarpu, 2).threads == 2);
  BOOST_TEST((std::getenv("STARPU_HOME") == std::string("/dev/null/home") && !std::getenv("STARPU_PERF_MODEL_DIR")));
  setenv("STARPU_HOME", home.c_str(), 1);
}

BOOST_AUTO_TEST_CASE(a_program_keeps_its_own_instance) {
  starpu_conf conf;
  starpu_conf_init(&conf);
  conf.ncpus = 3;
  conf.nopencl = 0;
  BOOST_REQUIRE(starpu_init(&conf) == 0);
  std::set<int> workers;
  const GridSolution solution = solveGrid(kStarpu, 2, [&] { workers.insert(starpu_worker_get_id()); });
  BOOST_TEST(solution.threads == 2);
  BOOST_REQUIRE(!workers.empty());
  BOOST_TEST((*workers.begin() >= 0 && *workers.rbegin() < 2));
  BOOST_TEST((solution.x == solveGrid(kStarpu, 1).x));

  // Its workers still run, and a solver inside one of their tasks waits for no other.
  GridSolution inside;
  const auto solve = [](void* result) {
    if (starpu_worker_get_id() == 0) *static_cast<GridSolution*>(result) = solveGrid(kStarpu, 0);
  };
  BOOST_REQUIRE(starpu_is_initialized());
  starpu_execute_on_each_worker(solve, &inside, STARPU_CPU);
  BOOST_TEST((inside.x == solution.x));
  starpu_shutdown();
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test

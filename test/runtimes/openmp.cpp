// SPDX-License-Identifier: MPL-2.0
#include <omp.h>

#include <boost/test/unit_test.hpp>
#include <filesystem>

#include "parity.h"

namespace dagchol::test {
namespace {

constexpr Eigen::DagRuntime kOpenMp = Eigen::DagRuntime::OpenMP;

std::ptrdiff_t threadsOfProcess() { return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {}); }

}  // namespace

BOOST_AUTO_TEST_SUITE(on_openmp)

BOOST_AUTO_TEST_CASE(the_team_does_all_the_work_and_no_other_thread_starts) {
  int team = 0;
#pragma omp parallel
#pragma omp single
  team = omp_get_num_threads();
  const std::ptrdiff_t before = threadsOfProcess();
  int seen = 0;
  const GridSolution solution = solveGrid(kOpenMp, 0, [&] { seen = omp_get_num_threads(); });
  BOOST_TEST(solution.threads == team);
  BOOST_TEST(seen == team);
  BOOST_TEST(threadsOfProcess() == before);
  BOOST_TEST((solution.x == solveGrid(Eigen::DagRuntime::Tbb, 0).x));
}

BOOST_AUTO_TEST_CASE(it_behaves_as_tbb_does) {
  const RuntimeUnderTest subject{kOpenMp, 2};
  checkSameBits(subject);
  checkChangedValues(subject);
  checkFailures(subject);
  checkProgressAndTrace(subject);
  checkChildOfFork(subject);
}

BOOST_AUTO_TEST_CASE(inside_a_parallel_region_it_uses_that_team) {
  const std::vector<double> expected = solveGrid(kOpenMp, 1).x;
  GridSolution ofOne;
  GridSolution limited;
  GridSolution ofEach[3];
  int level = 0;
#pragma omp parallel num_threads(3)
  {
#pragma omp single
    {
      ofOne = solveGrid(kOpenMp, 0, [&] { level = omp_get_level(); });
      limited = solveGrid(kOpenMp, 2);
    }
    ofEach[omp_get_thread_num()] = solveGrid(kOpenMp, 0);
  }
  BOOST_TEST(level == 1);
  BOOST_TEST(ofOne.threads == 3);
  BOOST_TEST(limited.threads <= 2);
  for (const GridSolution& solution : {ofOne, limited, ofEach[0], ofEach[1], ofEach[2]})
    BOOST_TEST((solution.x == expected));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test

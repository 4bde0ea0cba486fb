// SPDX-License-Identifier: MPL-2.0
// What a solver leaves with the process.
#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>

#include "memory_in_use.h"
#include "platform/system_memory.h"
#include "support/problems.h"

namespace dagchol::test {

BOOST_AUTO_TEST_SUITE(fresh_process)

BOOST_AUTO_TEST_CASE(a_large_solver_gives_its_memory_back, *boost::unit_test::disabled()) {
  const Matrix large = laplacian(400, 400);
  const Matrix small = laplacian(5, 5);
  const MemoryInUse before;
  const auto taken = [&] { return MemoryInUse().resident - before.resident; };
  for (int round = 0; round < 2; ++round) {
    Eigen::DagLLT<Matrix> solver;
    solver.setNumThreads(1).compute(large);
    const double whileLarge = taken();
    BOOST_TEST(whileLarge > 0.8 * static_cast<double>(solver.statistics().bytesNeeded));
    solver.compute(small);
    BOOST_TEST(taken() < 0.4 * whileLarge);
  }
  platform::trimHeap();
  BOOST_TEST(taken() < 2e6);
  BOOST_TEST(MemoryInUse().mapped - before.mapped < 40e6);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test

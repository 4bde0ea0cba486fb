// SPDX-License-Identifier: MPL-2.0
// The heap of a large solver.
#include "support/heap.h"

#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>
#include <sstream>

#include "platform/system_memory.h"
#include "support/executors.h"
#include "support/problems.h"
#include "support/test_hooks.h"

namespace dagchol::test {

/// Every solver of this program has a heap, however small it is.
struct LowThresholds {
  LowThresholds() { testHooks().lowThresholds = true; }
};

BOOST_TEST_GLOBAL_FIXTURE(LowThresholds);

BOOST_AUTO_TEST_SUITE(heap)

BOOST_AUTO_TEST_CASE(arrays_never_overlap_survive_trims_and_outlive_the_owner) {
  Random random(3);
  std::array<Array<Index>, 16> arrays;
  const auto isIntact = [&](Index which) {
    return std::count(arrays[which].begin(), arrays[which].end(), which + 1) == sizeOf(arrays[which]);
  };
  {
    const auto heap = std::make_shared<Heap>();
    const Heap::Scope scope(heap.get());
    // Their pages are never touched, and make the others spill into further mappings.
    std::array<Array<char>, 3> ballast;
    for (Array<char>& array : ballast) array.resizeUnset(13 * kHugePage);
    for (int round = 0; round < 80; ++round) {
      const Index which = random.integer(0, sizeOf(arrays) - 1);
      BOOST_TEST_REQUIRE(isIntact(which));
      arrays[which] = Array<Index>(random.integer(1, 1 << random.integer(10, 20)), which + 1);
      heap->trim(round % 2 == 0 ? 0 : 1e8);
    }
  }
  for (Index which = 0; which < sizeOf(arrays); ++which) BOOST_TEST(isIntact(which));
}

BOOST_AUTO_TEST_CASE(neighbouring_gaps_join_and_new_values_are_zero) {
  const auto heap = std::make_shared<Heap>();
  const Heap::Scope scope(heap.get());
  heap->nextPages(kHugePage);
  std::array<Array<char>, 4> arrays;
  for (Array<char>& array : arrays) array.assign(kLargeArray, 1);
  const char* const end = arrays[0].data() + kLargeArray;
  for (const int which : {0, 2, 1}) arrays[which] = Array<char>();
  Array<char> joined(3 * kLargeArray);
  BOOST_TEST((joined.data() + joined.size() == end || !platform::hasHugePages()));
  joined.assign(joined.size(), 1);
  joined.resize(1);
  joined.resize(kLargeArray);
  BOOST_TEST(std::count(joined.begin(), joined.end(), 0) == sizeOf(joined) - 1);
}

BOOST_AUTO_TEST_CASE(a_copy_and_a_loaded_solver_outlast_the_solver_that_made_them) {
  const ThreadExecutor threads(3, 2);
  const ExecutorOverride onThreads(threads);
  const Matrix lower = laplacian(170, 170);
  const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(lower.rows(), 1, 2);
  const Eigen::VectorXd b = lower.selfadjointView<Eigen::Lower>() * x;
  auto first = std::make_unique<Eigen::DagLLT<Matrix>>(lower);
  const Dense<double> solution = first->solve(b);
  BOOST_TEST(largest(solution - x) < 1e-11);
  Eigen::DagLLT<Matrix> copy(*first);
  std::stringstream stream;
  first->save(stream);
  first->compute(laplacian(3, 3));
  first->load(stream);
  first->factorize(lower);
  BOOST_TEST(sameBits<double>(first->solve(b), solution));
  first.reset();
  copy.factorize(lower);
  BOOST_TEST(sameBits<double>(copy.solve(b), solution));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test

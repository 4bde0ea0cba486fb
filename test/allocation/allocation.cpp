// SPDX-License-Identifier: MPL-2.0
// Replaces operator new, and so is a program of its own.
#define EIGEN_RUNTIME_NO_MALLOC

#include <malloc.h>
#include <sys/resource.h>

#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>
#include <fstream>
#include <sstream>

#include "problems/problems.h"
#include "support/problems.h"

using namespace dagchol::test;

namespace {

/// The allocation that finds this at 0 fails.
std::atomic<long> untilFailure{-1};
std::atomic<long> live{0};
std::atomic<long> allocations{0};
std::atomic<std::size_t> largestRequest{0};

void* allocate(std::size_t bytes, std::size_t alignment) {
  void* memory = nullptr;
  if (untilFailure-- == 0 || posix_memalign(&memory, alignment, bytes + 1) != 0) throw std::bad_alloc();
  largestRequest = std::max(largestRequest.load(), bytes);
  ++live, ++allocations;
  return memory;
}

void release(void* memory) {
  live -= memory != nullptr;
  std::free(memory);
}

/// Fails the k-th allocation of `work` for every `stride`-th k, and then has the same solver do it again.
template <class Solver, class Work>
void failEachAllocation(long stride, const Work& work) {
  Dense<double> expected;
  {
    Solver solver;
    expected = work(solver);
    BOOST_REQUIRE(expected.allFinite());
  }
  for (long k = 0, thrown = 0;; k += stride) {
    const long before = live;
    bool reached = true;
    bool right = true;
    {
      Solver solver;
      untilFailure = k;
      try {
        right = sameBits(work(solver), expected);
        reached = untilFailure < 0;
      } catch (const std::bad_alloc&) {
        ++thrown;
      }
      untilFailure = -1;
      right = right && sameBits(work(solver), expected);
    }
    const long leaked = live - before;
    BOOST_REQUIRE_MESSAGE(right && leaked == 0, "allocation " << k << " leaked " << leaked);
    if (reached) continue;
    BOOST_TEST(thrown > 5);
    return;
  }
}

template <class Solver>
Dense<double> everything(Solver& solver, const Matrix& matrix) {
  solver.compute(matrix);
  solver.factorizeChanged(matrix);
  const Dense<double> x = solver.solve(Dense<double>::Ones(matrix.rows(), 2));
  return x + solver.inverseDiagonal().replicate(1, 2) * solver.matrixL().nestedExpression().sum();
}

}  // namespace

void* operator new(std::size_t bytes) { return allocate(bytes, alignof(std::max_align_t)); }
void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return allocate(bytes, static_cast<std::size_t>(alignment));
}
void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  try {
    return operator new(bytes);
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}
void operator delete(void* memory) noexcept { release(memory); }
void operator delete(void* memory, std::size_t /*bytes*/) noexcept { release(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { release(memory); }
void operator delete(void* memory, std::size_t /*bytes*/, std::align_val_t /*alignment*/) noexcept { release(memory); }

BOOST_AUTO_TEST_SUITE(allocation)

BOOST_AUTO_TEST_CASE(every_allocation_of_a_very_sparse_factor_may_fail) {
  const Matrix matrix = laplacian(7, 6);
  failEachAllocation<Eigen::DagLLT<Matrix>>(1, [&](auto& solver) { return everything(solver, matrix); });
}

BOOST_AUTO_TEST_CASE(every_allocation_with_blocks_and_delays_may_fail) {
  const Matrix matrix = dagchol::bench::stokes(4);
  failEachAllocation<Eigen::DagLDLT<Matrix>>(1, [&](auto& solver) {
    solver.options().blockSize = 8;
    solver.options().pivotThreshold = 0.5;
    solver.options().ordering = Eigen::DagOrderingMethod::NestedDissection;
    Dense<double> result = everything(solver.setPivoting(Eigen::DagPivoting::Threshold), matrix);
    return solver.statistics().delayedPivots > 0 ? result : result * std::nan("");
  });
}

BOOST_AUTO_TEST_CASE(allocations_on_worker_threads_may_fail) {
  const Matrix matrix = laplacian(14, 14, 12);
  failEachAllocation<Eigen::DagLLT<Matrix>>(seeds(1) > 1 ? 1 : 11, [&](auto& solver) {
    solver.options().ordering = Eigen::DagOrderingMethod::NestedDissection;
    return everything(solver, matrix);
  });
}

BOOST_AUTO_TEST_CASE(every_allocation_of_an_update_a_copy_or_a_stored_solver_may_fail) {
  const Matrix matrix = laplacian(4, 4, 3, -5.5);
  const Matrix w = matrix.leftCols(2);
  failEachAllocation<Eigen::DagLDLT<Matrix>>(1, [&](auto& solver) {
    solver.options().blockSize = 8;
    solver.setAllowSingular(true).compute(matrix).rankUpdate(w, 3);
    std::stringstream stream;
    stream.exceptions(std::ios::badbit);
    Eigen::DagLDLT<Matrix>(solver).save(stream);
    return Dense<double>(solver.load(stream).inverseBlock({1, 2}, {3}) + solver.inverseDiagonal().head(2));
  });
}

BOOST_AUTO_TEST_CASE(a_solve_on_one_thread_allocates_nothing_after_the_first) {
  const auto check = [](auto&& solver, const Matrix& matrix, bool mixed, bool updated) {
    solver.options().mixedPrecision = mixed;
    solver.setNumThreads(1).compute(matrix);
    if (updated) solver.rankUpdate(matrix.leftCols(1));
    const Eigen::VectorXd b = Eigen::VectorXd::LinSpaced(matrix.rows(), 1, 2);
    Eigen::VectorXd x = solver.solve(b);
    const Eigen::VectorXd first = x;
    if (!updated) solver.factorize(matrix);
    // Eigen's own temporaries come from malloc, and assert this.
    Eigen::internal::set_is_malloc_allowed(false);
    const long before = allocations;
    x = solver.solve(b);
    const long made = allocations - before;
    Eigen::internal::set_is_malloc_allowed(true);
    BOOST_TEST(made == 0);
    BOOST_TEST(sameBits<double>(x, first));
  };
  for (const int variant : {0, 1, 2}) {
    for (const Matrix& matrix : {laplacian(2000, 1), laplacian(20, 20, 20)})
      check(Eigen::DagLLT<Matrix>(), matrix, variant == 1, variant == 2);
    for (const Matrix& matrix : {laplacian(12, 12, 12, -5.5), dagchol::bench::stokes(6)})
      check(Eigen::DagLDLT<Matrix>(), matrix, variant == 1, variant == 2);
  }
}

BOOST_AUTO_TEST_CASE(a_refactorization_allocates_nothing_large) {
  for (const double shift : {0.0, -5.5}) {
    const Matrix matrix = laplacian(24, 24, 24, shift);
    Eigen::DagLDLT<Matrix> solver;
    solver.setNumThreads(1).compute(matrix);
    solver.factorize(matrix);
    largestRequest = 0;
    solver.factorize(matrix);
    BOOST_TEST(largestRequest.load() < solver.statistics().bytesNeeded / 100);
  }
}

BOOST_AUTO_TEST_CASE(an_address_space_limit_gives_bad_alloc_or_the_answer) {
  const Matrix matrix = laplacian(30, 30, 30);
  const Eigen::VectorXd b = Eigen::VectorXd::Ones(matrix.rows());
  Eigen::DagLLT<Matrix> solver;
  const Dense<double> expected = Eigen::DagLLT<Matrix>(matrix).solve(b);
  rlimit original{};
  getrlimit(RLIMIT_AS, &original);
  int refusals = 0;
  for (const rlim_t megabytes : {1, 4, 16, 32, 400}) {
    malloc_trim(0);
    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const rlimit tight{pages * sysconf(_SC_PAGESIZE) + (megabytes << 20), original.rlim_max};
    setrlimit(RLIMIT_AS, &tight);
    bool right = true;
    try {
      right = sameBits<double>(solver.compute(matrix).solve(b), expected);
    } catch (const std::bad_alloc&) {
      ++refusals;
    }
    setrlimit(RLIMIT_AS, &original);
    BOOST_TEST(right);
  }
  BOOST_TEST(refusals > 0);
  BOOST_TEST(solver.info() == Eigen::Success);
}

BOOST_AUTO_TEST_SUITE_END()

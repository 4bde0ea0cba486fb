// SPDX-License-Identifier: MPL-2.0
// What many solvers take from their host, as in domain decomposition.
#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>
#include <fstream>

#include "memory_in_use.h"
#include "support/problems.h"

namespace dagchol::test {
namespace {

/// The mappings of this process that have been asked for huge pages.
int mappingsOnHugePages() {
  std::ifstream maps("/proc/self/smaps");
  int count = 0;
  for (std::string line; std::getline(maps, line);)
    count += line.rfind("VmFlags:", 0) == 0 && line.find(" hg") != std::string::npos;
  return count;
}

template <class Solver>
void checkAddressSpace(const Matrix& matrix) {
  constexpr int kSolvers = 12;
  const auto solved = [&] {
    Solver solver;
    solver.setNumThreads(1).compute(matrix).factorize(matrix);
    BOOST_TEST(Eigen::VectorXd(solver.solve(Eigen::VectorXd::Ones(matrix.rows()))).allFinite());
    return solver;
  };
  std::vector<Solver> solvers;
  solvers.reserve(kSolvers + 1);
  // The C library's own heap grows once, for the temporaries of the first.
  solvers.push_back(solved());
  const MemoryInUse before;
  for (int k = 0; k < kSolvers; ++k) solvers.push_back(solved());
  const double each = (MemoryInUse().mapped - before.mapped) / kSolvers;
  BOOST_TEST(each <= 1.5 * static_cast<double>(solvers[0].statistics().bytesNeeded) + 2e6);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(fresh_process)

BOOST_AUTO_TEST_CASE(a_solver_maps_little_more_than_it_needs, *boost::unit_test::disabled()) {
  for (const Matrix& matrix : {laplacian(26000, 1), laplacian(150, 150), laplacian(24, 24, 24), laplacian(200000, 1)})
    checkAddressSpace<Eigen::DagLLT<Matrix>>(matrix);
  for (const Matrix& matrix : {laplacian(60000, 1, 1, -5.3), laplacian(150, 150, 1, -4.3), laplacian(24, 24, 24, -5.5)})
    checkAddressSpace<Eigen::DagLDLT<Matrix>>(matrix);
}

BOOST_AUTO_TEST_CASE(no_request_for_huge_pages_outlasts_the_solvers, *boost::unit_test::disabled()) {
  const Matrix matrix = laplacian(150, 150);
  const int before = mappingsOnHugePages();
  for (int round = 0; round < 6; ++round) {
    Eigen::DagLLT<Matrix> solver;
    // These kernels keep a buffer for each thread.
    solver.options().kernels = round % 2 == 0 ? Eigen::DagKernels::Auto : Eigen::DagKernels::Blas;
    const Eigen::DagLLT<Matrix> copy = solver.setNumThreads(1).compute(matrix);
    BOOST_TEST(Matrix(copy.solve(Matrix(matrix.leftCols(32)))).cols() + solver.selectedInverse().cols() == 22532);
    if (std::ifstream("/sys/kernel/mm/transparent_hugepage/enabled")) BOOST_TEST(mappingsOnHugePages() > before);
  }
  BOOST_TEST(mappingsOnHugePages() == before);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test

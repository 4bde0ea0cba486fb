// SPDX-License-Identifier: MPL-2.0
#include <Eigen/Core>
#include <unsupported/Eigen/AutoDiff>

#include "interface/generic_check.h"

using namespace dagchol::test;
using namespace Eigen;

BOOST_AUTO_TEST_SUITE(other_scalars)

BOOST_AUTO_TEST_CASE(long_double_keeps_its_precision) { checkSolver<DagLDLT<SparseMatrix<long double>>>(); }

BOOST_AUTO_TEST_CASE(long_double_reports_the_failed_column) {
  SparseMatrix<long double> matrix = laplacian(5, 4).cast<long double>();
  matrix.coeffRef(7, 7) = -1;
  const DagLLT<SparseMatrix<long double>> solver(matrix);
  BOOST_TEST(solver.info() == NumericalIssue);
  BOOST_TEST(solver.failedColumn() == 7);
}

BOOST_AUTO_TEST_CASE(derivatives_pass_through_the_log_determinant) {
  using Active = AutoDiffScalar<Eigen::Matrix<double, 1, 1>>;
  const dagchol::test::Matrix plain = laplacian(4, 3);
  DagLLT<SparseMatrix<Active>> solver;
  solver.setShift(Active(0.0, 1, 0)).compute(plain.cast<Active>());
  BOOST_REQUIRE(solver.info() == Success);
  // d/ds log det(A + s I) is the trace of the inverse.
  const double trace = DagLLT<SparseMatrix<double>>(plain).inverseDiagonal().sum();
  BOOST_TEST(solver.logDeterminant().derivatives()[0] == trace, boost::test_tools::tolerance(1e-12));
}

BOOST_AUTO_TEST_SUITE_END()

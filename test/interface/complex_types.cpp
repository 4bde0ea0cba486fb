// SPDX-License-Identifier: MPL-2.0
#include "interface/generic_check.h"

using namespace dagchol::test;
using namespace Eigen;

BOOST_AUTO_TEST_SUITE(types)

BOOST_AUTO_TEST_CASE(hermitian_row_major) { checkSolver<DagLLT<SparseMatrix<Complex, RowMajor>>>(); }
BOOST_AUTO_TEST_CASE(hermitian_upper_in_single_precision) {
  checkSolver<DagLDLT<SparseMatrix<std::complex<float>>, Upper>>();
}
BOOST_AUTO_TEST_CASE(complex_symmetric_row_major_upper) {
  checkSolver<DagNonHermitianLDLT<SparseMatrix<Complex, RowMajor>, Upper>>();
}

BOOST_AUTO_TEST_CASE(complex_determinants_match_a_dense_factorization) {
  Random random(3);
  const MatrixXcd whole = randomMatrix<Complex>(random, 30, Spectrum::ZeroDiagonal, false);
  DagNonHermitianLDLT<SparseMatrix<Complex, RowMajor>, Upper> solver;
  solver.setPivoting(DagPivoting::Threshold).compute(whole.sparseView());
  const Complex expected = whole.partialPivLu().determinant();
  BOOST_TEST(solver.statistics().twoByTwoPivots > 0);
  BOOST_TEST(std::abs(solver.determinant() / expected - 1.0) < 1e-10);
  BOOST_TEST(std::abs(solver.logDeterminant() - std::log(expected)) < 1e-10);
}

BOOST_AUTO_TEST_SUITE_END()

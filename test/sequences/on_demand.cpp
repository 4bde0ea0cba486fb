// SPDX-License-Identifier: MPL-2.0
// Results that are cached, or come from a factor that a const member has made.
#include <boost/test/unit_test.hpp>
#include <sstream>

#include "support/examples.h"
#include "support/factor_checks.h"
#include "support/structures.h"
#include "support/wide.h"

using namespace dagchol::test;
using Eigen::MatrixXd, Eigen::VectorXd;
using Llt = Eigen::DagLLT<Matrix>;
using Ldlt = Eigen::DagLDLT<Matrix>;

BOOST_AUTO_TEST_SUITE(on_demand)

BOOST_AUTO_TEST_CASE(the_pivots_after_an_update_of_a_scaled_factor_are_in_the_callers_units) {
  Ldlt solver(1e4 * tridiagonal(3, 1, 1));
  solver.factorize(1e4 * tridiagonal(3, 1, 2));
  BOOST_TEST(solver.rankUpdate(unit(3, 2), 1e4).vectorD().prod() == 7e12, boost::test_tools::tolerance(1e-14));
}

BOOST_AUTO_TEST_CASE(a_cancelled_query_says_so_and_the_next_is_whole) {
  const Matrix w = spring(4, 0, 3);
  const MatrixXd updated = tridiagonal(4, -1, 3) + square(w);
  Llt llt(tridiagonal(4, -1, 3));
  Factorizations ofLlt(llt.rankUpdate(w, 1));
  ofLlt.toCancel = 1;
  BOOST_TEST((llt.selectedInverse().coeffs().isNaN().all() && llt.info() == Eigen::NoConvergence));
  const MatrixXd right = (updated.array() != 0).select(wideInverse(updated), 0);
  BOOST_TEST((largest(MatrixXd(llt.selectedInverse()) - right) < 1e-15 && llt.info() == Eigen::Success));

  Ldlt ldlt(tridiagonal(4, -1, 3));
  Factorizations ofLdlt(ldlt.rankUpdate(unit(4, 0), 1));
  ofLdlt.toCancel = 1;
  ldlt.matrixL();
  BOOST_TEST(ldlt.info() == Eigen::NoConvergence);
  BOOST_TEST(factorError(ldlt, tridiagonal(4, -1, 3) + square(unit(4, 0))) < 1e-15);
  BOOST_TEST(ldlt.info() == Eigen::Success);
}

BOOST_AUTO_TEST_CASE(l_goes_with_p_whatever_is_set_afterwards) {
  const MatrixXd dense{{1, 7, 9}, {7, 7, 6}, {9, 6, 1}};
  Ldlt solver;
  solver.setPivoting(Eigen::DagPivoting::Threshold).compute(dense.sparseView()).rankUpdate(unit(3, 0), 1);
  const Eigen::VectorXi order = solver.permutationP().indices();
  Ldlt copy = solver;
  copy.options().pivotThreshold = 0.5;
  BOOST_TEST(factorError(copy.setPivoting(Eigen::DagPivoting::Auto), dense + MatrixXd(square(unit(3, 0)))) < 1e-15);
  BOOST_TEST((copy.permutationP().indices() == order));
}

BOOST_AUTO_TEST_CASE(a_fixed_order_that_fell_back_from_single_precision_is_saved_and_loaded) {
  Eigen::DagLDLT<Matrix, Eigen::Lower, Eigen::NaturalOrdering<int>> solver;
  solver.setPivoting(Eigen::DagPivoting::Threshold).options().mixedPrecision = true;
  std::stringstream stream;
  BOOST_TEST(solver.compute(MatrixXd{{0, 1e60}, {1e60, 0}}.sparseView()).save(stream) == Eigen::Success);
  BOOST_TEST_REQUIRE(solver.load(stream).info() == Eigen::Success, solver.lastErrorMessage());
  BOOST_TEST(worstComponent(solver.solve(VectorXd{{1e60, 2e60}}), VectorXd{{2, 1}}) < 1e-15);
}

BOOST_AUTO_TEST_CASE(a_copy_of_l_costs_later_updates_nothing_and_a_view_follows_them) {
  const Matrix matrix = bothTriangles(laplacian(20, 20));
  Llt solver(matrix);
  Matrix lower = solver.matrixL();
  lower = solver.matrixU();
  const Factorizations factorizations(solver);
  Matrix sum = matrix;
  for (int k = 0; k < 10; ++k) solver.rankUpdate(unit(400, k), 1), sum += square(unit(400, k));
  BOOST_TEST(factorizations.count == 0);

  const Llt::MatrixL view = solver.matrixL();
  solver.rankUpdate(spring(400, 3, 300), 2);
  lower = view;
  const Matrix product = solver.permutationPinv() * square(lower) * solver.permutationP();
  BOOST_TEST(largest(MatrixXd(product - sum - 2 * square(spring(400, 3, 300)))) < 1e-13);
}

BOOST_AUTO_TEST_CASE(a_singular_whole_fails_with_schur_variables_as_it_does_without) {
  const Matrix matrix = MatrixXd{{1, -1}, {-1, 1}}.sparseView();
  const Ldlt plain(matrix);
  Ldlt solver;
  BOOST_TEST(solver.setSchurVariables({1}).compute(matrix).info() == Eigen::Success);
  BOOST_TEST(VectorXd(solver.solve(VectorXd::Ones(2))).hasNaN());
  BOOST_TEST((solver.info() == Eigen::NumericalIssue && solver.failedColumn() == 1));
  BOOST_TEST(solver.lastErrorMessage() == plain.lastErrorMessage());
  BOOST_TEST((solver.schurComplement()(0, 0) == 0 && solver.info() == Eigen::Success));
}

BOOST_AUTO_TEST_CASE(a_factor_on_demand_counts_in_the_bytes_and_against_the_limit) {
  const Matrix matrix = laplacian(12, 12, 12);
  Llt solver;
  solver.options().mixedPrecision = true;
  const std::int64_t single = solver.compute(matrix).statistics().bytesNeeded;
  const std::int64_t full = Llt(matrix).statistics().bytesNeeded;
  solver.options().memoryLimit = full + single / 2;
  BOOST_CHECK_THROW(solver.logDeterminant(), std::bad_alloc);
  solver.options().memoryLimit = 2 * (full + single);
  BOOST_TEST(solver.logDeterminant() == Llt(matrix).logDeterminant(), boost::test_tools::tolerance(1e-13));
  BOOST_TEST(solver.statistics().bytesNeeded > single + 0.8 * full);
  solver.factorize(matrix);
  BOOST_TEST(solver.statistics().bytesNeeded == single);
}

BOOST_AUTO_TEST_CASE(the_fall_back_to_double_ends_with_any_analysis) {
  const Matrix matrix = laplacian(10, 10, 10);
  Llt solver;
  solver.options().mixedPrecision = solver.options().reuseOrdering = true;
  BOOST_TEST(!solver.compute(1e200 * matrix).statistics().singlePrecision);
  BOOST_TEST(solver.compute(matrix).statistics().singlePrecision);
}

BOOST_AUTO_TEST_CASE(a_mode_that_has_been_set_outlasts_an_update) {
  Eigen::DagCholesky<Matrix> solver(tridiagonal(4, -1, 3));
  solver.setMode(Eigen::SimplicialCholeskyLLT).rankUpdate(unit(4, 0)).factorize(tridiagonal(4, -1, 3));
  BOOST_TEST(solver.vectorD().size() == 0);
}

BOOST_AUTO_TEST_SUITE_END()

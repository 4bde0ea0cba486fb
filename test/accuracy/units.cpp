// SPDX-License-Identifier: MPL-2.0
#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>
#include <thread>

#include "support/structures.h"
#include "support/wide.h"

using namespace dagchol::test;
using Eigen::DagPivoting, Eigen::MatrixXd, Eigen::VectorXd;
using Ldlt = Eigen::DagLDLT<Matrix>;

namespace {

void checkComponents(const MatrixXd& dense, const VectorXd& x) {
  for (const DagPivoting pivoting : {DagPivoting::Auto, DagPivoting::Threshold}) {
    Ldlt solver;
    solver.setPivoting(pivoting).compute(dense.sparseView(0, 0));
    BOOST_TEST(largest((solver.solve(dense * x) - x).cwiseQuotient(x)) < 1e-12);
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(units)

BOOST_AUTO_TEST_CASE(small_unknowns_beside_large_ones_are_right) {
  checkComponents(MatrixXd{{1e9, 2e12, 3e12}, {2e12, 1e-15, 1}, {3e12, 1, 2}}, VectorXd{{1e-12, 2, 3}});
  checkComponents(MatrixXd{{1e-14, 0, -2}, {0, -1e24, 3e12}, {-2, 3e12, 2}}, VectorXd{{1, 2e-12, 3}});
  const MatrixXd blocks{{1e18, 0, 0}, {0, -1e6, 2e9}, {0, 2e9, 1}};
  const VectorXd x{{3e-10, 7e-10, 1.1}};
  BOOST_TEST(largest((Ldlt(blocks.sparseView(0, 0)).solve(blocks * x) - x).cwiseQuotient(x)) < 1e-9);
}

BOOST_AUTO_TEST_CASE(a_pivot_beyond_the_range_of_numbers_keeps_its_sign_and_logarithm) {
  const Ldlt solver(MatrixXd{{1e200, 1e-100}, {1e-100, 0}}.sparseView(0, 0));
  BOOST_REQUIRE(solver.info() == Eigen::Success);
  BOOST_TEST((solver.inertia().positive == 1 && solver.inertia().negative == 1));
  BOOST_TEST(solver.logAbsDeterminant() == -200 * std::log(10.0), boost::test_tools::tolerance(1e-14));
  BOOST_TEST(solver.determinant() == -1e-200, boost::test_tools::tolerance(1e-14));
  BOOST_TEST((solver.vectorD().array() < 0).count() == 1);
}

BOOST_AUTO_TEST_CASE(a_penalty_does_not_hide_the_other_rows) {
  Matrix matrix = bothTriangles(laplacian(40, 40, 1, -4.3));
  matrix.coeffRef(777, 777) = 1e30;
  const VectorXd b = matrix * VectorXd::LinSpaced(1600, 1, 2);
  BOOST_TEST(rowWiseError<double>(matrix, Ldlt(matrix).solve(b), b) < 1e-15);
}

BOOST_AUTO_TEST_CASE(large_systems_give_the_same_answers_in_any_units) {
  Random random(1);
  for (const Matrix& matrix : {bothTriangles(laplacian(12, 12, 12, -3.3)), networkKkt(30, 1, 1, random),
                               randomKkt(900, 500, 0, 1, random), bothTriangles(laplacian(40, 41, 1, -6).pruned())}) {
    const VectorXd x = VectorXd::LinSpaced(matrix.rows(), 1, 2);
    const VectorXd units = randomUnits(matrix.rows(), random);
    const Ldlt plain(matrix);
    const Ldlt scaled(units.asDiagonal() * matrix * units.asDiagonal());
    BOOST_REQUIRE(scaled.info() == Eigen::Success);
    BOOST_TEST(scaled.inertia().negative == plain.inertia().negative);
    BOOST_TEST(scaled.statistics().pivoted == plain.statistics().pivoted);
    BOOST_TEST(largest(units.cwiseProduct(scaled.solve(units.cwiseProduct(matrix * x))) - x) < 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(rows_whose_terms_all_vanish_do_not_stop_convergence) {
  const Matrix matrix = bothTriangles(laplacian(30, 30, 1, -4.3));
  VectorXd x = VectorXd::Zero(900);
  x[450] = 0.7;
  Eigen::DagSolveReport report;
  BOOST_TEST(largest(Ldlt(matrix).solveWithReport(matrix * x, report) - x) < 1e-13);
  BOOST_TEST(report.converged);
  BOOST_TEST(report.steps <= 4);
}

BOOST_AUTO_TEST_CASE(a_report_tells_the_error_the_steps_and_whether_the_target_was_met) {
  const Matrix matrix = bothTriangles(laplacian(2, 1, 1, -6 + 1e-9));
  const VectorXd b{{0.3, 0.7}};
  Ldlt solver;
  solver.setPivoting(DagPivoting::None).compute(matrix);
  Eigen::DagSolveReport report;
  BOOST_TEST(rowWiseError<double>(matrix, solver.solveWithReport(b, report), b) < 1e-15);
  BOOST_TEST((report.converged && report.steps >= 1 && report.backwardError < 1e-15));

  solver.options().refinementTarget = 1e-4;
  const double error = rowWiseError<double>(matrix, solver.solveWithReport(b, report), b);
  BOOST_TEST((report.converged && report.steps == 0 && error > 1e-12));
  BOOST_TEST(report.backwardError == error, boost::test_tools::tolerance(1e-3));
  solver.options().refinementTarget = 1e-13;
  solver.options().maxRefinementSteps = 0;
  solver.solveWithReport(b, report);
  BOOST_TEST(!report.converged);
  solver.solveWithReport(VectorXd::Ones(3), report);
  BOOST_TEST((!report.converged && std::isinf(report.backwardError)));
  solver.options().refinementTarget = -1;
  BOOST_TEST(solver.compute(matrix).info() == Eigen::InvalidInput);
}

BOOST_AUTO_TEST_CASE(concurrent_solves_each_get_their_own_report) {
  const Ldlt solver(laplacian(20, 20, 1, -4.3));
  std::atomic<int> wrong{0};
  std::vector<std::thread> threads;
  for (const double value : {0.0, 1.0, std::nan(""), 2.0}) {
    threads.emplace_back([&, value] {
      for (int round = 0; round < 100; ++round) {
        Eigen::DagSolveReport report;
        solver.solveWithReport(VectorXd::Constant(400, value), report);
        wrong += report.converged == std::isnan(value) || (value == 0 && report.steps > 0);
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  BOOST_TEST(wrong == 0);
}

BOOST_AUTO_TEST_SUITE_END()

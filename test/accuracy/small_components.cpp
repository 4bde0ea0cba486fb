// SPDX-License-Identifier: MPL-2.0
// Components that are far below the largest, and members that no refinement helps.
#include <boost/test/unit_test.hpp>

#include "support/examples.h"
#include "support/seeded.h"
#include "support/structures.h"
#include "support/wide.h"

using namespace dagchol::test;
using Eigen::MatrixXd, Eigen::VectorXd;
using Llt = Eigen::DagLLT<Matrix>;
using Ldlt = Eigen::DagLDLT<Matrix>;

BOOST_AUTO_TEST_SUITE(small_components)

BOOST_AUTO_TEST_CASE(mixed_precision_keeps_components_below_the_range_of_float) {
  Llt solver;
  solver.options().mixedPrecision = true;
  solver.compute(tridiagonal(9, -1, 1e8));
  Eigen::DagSolveReport report;
  const VectorXd x = solver.solveWithReport(VectorXd::Unit(9, 0), report);
  BOOST_TEST(worstComponent(x, VectorXd(Eigen::pow(1e-8, Eigen::ArrayXd::LinSpaced(9, 1, 9)))) < 1e-13);
  BOOST_TEST(report.converged);
}

BOOST_AUTO_TEST_CASE(a_short_heat_step_is_right_everywhere_in_mixed_precision_and_after_an_update) {
  const Matrix matrix = bothTriangles(laplacian(150, 150, 1, -1));
  const VectorXd b = VectorXd::Unit(22500, 0);
  // Every term of a substitution with an M-matrix has one sign, so Eigen's solver gets each component right.
  const auto right = [&](const Matrix& system) -> VectorXd { return Eigen::SimplicialLLT<Matrix>(system).solve(b); };
  BOOST_TEST(right(matrix).minCoeff() < 1e-90);
  Llt solver;
  solver.options().mixedPrecision = true;
  BOOST_TEST(worstComponent(solver.compute(matrix).solve(b), right(matrix)) < 1e-11);
  solver.options().mixedPrecision = false;
  for (const Matrix& w : {spring(22500, 3, 700), spring(22500, 11000, 22499), unit(22500, 1)}) {
    BOOST_TEST(solver.compute(matrix).rankUpdate(w, 1e3).statistics().updatedColumns == 1);
    const VectorXd x = right(matrix + 1e3 * square(w));
    BOOST_TEST(worstComponent(solver.solve(b), x) < 1e-10);
    BOOST_TEST(worstComponent(solver.solveBackward(solver.solveForward(b)), x) < 1e-10);
  }
}

BOOST_AUTO_TEST_CASE(true_zeros_do_not_cost_mixed_precision_its_saving) {
  // Lagrange multipliers fix the first 30 unknowns at zero.
  Matrix matrix = bothTriangles(laplacian(30, 30));
  matrix.conservativeResize(930, 930);
  for (int k = 0; k < 30; ++k) matrix.insert(900 + k, k) = matrix.insert(k, 900 + k) = 0.7;
  VectorXd b = VectorXd::LinSpaced(930, 1, 2);
  b.tail(30).setZero();
  Ldlt solver;
  solver.options().mixedPrecision = true;
  BOOST_TEST(solver.compute(matrix).statistics().singlePrecision);
  const Factorizations factorizations(solver);
  BOOST_TEST(rowWiseError<double>(matrix, solver.solve(b), b) < 1e-14);
  BOOST_TEST(factorizations.count == 0);
}

BOOST_AUTO_TEST_CASE(a_tiny_diagonal_entry_beside_a_zero_one_hides_no_growth) {
  const Matrix matrix = MatrixXd{{-4e-17, 0.6, 0}, {0.6, 0, 0}, {0, 0, 0.6}}.sparseView(0, 0);
  const VectorXd b = VectorXd::Constant(3, 0.6);
  Ldlt solver(matrix);
  BOOST_TEST(largest(solver.inverseDiagonal() - VectorXd{{0, 0, 1 / 0.6}}) < 1e-15);
  BOOST_TEST(largest(solver.solveBackward(solver.solveForward(b)) - VectorXd::Ones(3)) < 1e-15);
  solver.setSchurVariables({2}).compute(matrix);
  BOOST_TEST(largest(solver.expand(b, VectorXd::Ones(1)) - VectorXd::Ones(3)) < 1e-15);
  const MatrixXd coupled{{-4e-17, 0.6, 0.3}, {0.6, 0, 0.9}, {0.3, 0.9, 0.6}};
  BOOST_TEST(std::abs(solver.compute(coupled.sparseView(0, 0)).schurComplement()(0, 0) + 0.3) < 1e-15);
}

BOOST_AUTO_TEST_CASE(unrefined_members_are_accurate_on_well_scaled_matrices_with_tiny_diagonals) {
  forSeeds(seeds(600), 0.3, [](unsigned seed) {
    Random random(seed);
    const int size = random.integer(2, 14);
    MatrixXd dense = randomMatrix<double>(random, size, Spectrum::ZeroDiagonal);
    for (int k = 0; k < size; ++k)
      dense(k, k) += random.chance(0.5) ? random.real() * std::pow(10, -random.integer(6, 40)) : 0;
    const double condition = conditionOf(dense);
    if (!(condition < 300)) return false;
    const MatrixXd inverse = wideInverse(dense);
    const Ldlt solver(dense.sparseView(0, 0));
    const double unitError = condition * largest(inverse) * kRounding<double>;
    BOOST_TEST(solver.statistics().doubtfulPivots == 0);
    BOOST_TEST(largest(solver.inverseDiagonal() - inverse.diagonal()) < 1e4 * unitError);
    BOOST_TEST(largest(solver.solveBackward(solver.solveForward(MatrixXd::Identity(size, size))) - inverse) <
               1e7 * unitError);
    return true;
  });
}

BOOST_AUTO_TEST_SUITE_END()

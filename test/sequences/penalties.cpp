// SPDX-License-Identifier: MPL-2.0
// Rank updates that are far larger, or far denser, than the matrix.
#include <boost/test/unit_test.hpp>
#include <sstream>

#include "support/examples.h"
#include "support/structures.h"
#include "support/wide.h"

using namespace dagchol::test;
using Eigen::MatrixXd, Eigen::VectorXd;
using Llt = Eigen::DagLLT<Matrix>;
using Ldlt = Eigen::DagLDLT<Matrix>;

namespace {

Matrix ones(int size) { return VectorXd::Ones(size).sparseView(); }

template <class Solver>
void reload(Solver& solver) {
  std::stringstream stream;
  BOOST_TEST_REQUIRE(solver.save(stream) == Eigen::Success);
  BOOST_TEST_REQUIRE(solver.load(stream).info() == Eigen::Success, solver.lastErrorMessage());
}

/// `matrix` is to have 0.5 ones ones' added, within a memory of order n.
template <class Solver>
void checkSumToZeroPenalty(const Matrix& matrix) {
  const int size = static_cast<int>(matrix.rows());
  Solver solver;
  solver.options().memoryLimit = 1000 * size;
  solver.compute(matrix);
  BOOST_TEST_REQUIRE(solver.rankUpdate(ones(size), 0.5).info() == Eigen::Success, solver.lastErrorMessage());
  reload(solver);
  const VectorXd right = Random(1).dense<double>(size, 1);
  const VectorXd b = (matrix * right).array() + 0.5 * right.sum();
  Eigen::DagSolveReport report;
  BOOST_TEST(largest(solver.solveWithReport(b, report) - right) < 1e-6);
  BOOST_TEST((report.converged && solver.info() == Eigen::Success));
  BOOST_TEST(solver.statistics().bytesNeeded < 1000 * size);
  const VectorXd column = solver.solve(VectorXd::Unit(size, 77));
  BOOST_TEST(solver.inverseDiagonal()[77] == column[77], boost::test_tools::tolerance(1e-6));
  BOOST_TEST((solver.rcond() > 0 && std::isfinite(solver.logAbsDeterminant())));
  BOOST_CHECK_THROW(solver.matrixL(), std::bad_alloc);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(penalties)

BOOST_AUTO_TEST_CASE(a_penalty_that_is_taken_off_leaves_no_trace) {
  for (const double sigma : {1e16, 1e20, 1e300}) {
    for (const Matrix& w : {unit(2, 0), spring(2, 0, 1)}) {
      for (const bool mixed : {false, true}) {
        Ldlt solver;
        solver.options().mixedPrecision = mixed;
        solver.compute(tridiagonal(2, -1, 2.3)).rankUpdate(w, sigma);
        if (solver.info() == Eigen::Success) reload(solver);
        BOOST_TEST(worstComponent(solver.rankUpdate(w, -sigma).solve(VectorXd::Ones(2)),
                                  VectorXd::Constant(2, 1 / 1.3)) < 1e-15);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_penalty_may_come_off_in_another_form_and_after_factorizations) {
  Matrix matrix = bothTriangles(laplacian(30, 30, 1, -1.7));
  Llt solver(matrix);
  solver.rankUpdate(unit(900, 5), 9e18).rankUpdate(spring(900, 7, 400), 0x9p60).rankUpdate(unit(900, 5), 1);
  Matrix identity(900, 900);
  identity.setIdentity();
  BOOST_TEST(solver.rankUpdate(identity, 0.25).info() == Eigen::Success);
  const VectorXd b = VectorXd::LinSpaced(900, 1, 2);
  const VectorXd tied = solver.solve(b);
  BOOST_TEST((std::abs(tied[5]) < 1e-17 && std::abs(tied[7] - tied[400]) < 1e-14));
  reload(solver);
  solver.rankUpdate(3 * unit(900, 5), -1e18).rankUpdate(-3 * spring(900, 7, 400), -0x1p60);
  matrix += 0.25 * identity + square(unit(900, 5));
  BOOST_TEST(rowWiseError<double>(matrix, solver.solve(b), b) < 1e-14);
}

BOOST_AUTO_TEST_CASE(a_penalty_that_is_doubled_keeps_the_determinant_and_the_inertia) {
  for (const double factor : {1.0, 3.0}) {
    Ldlt solver(MatrixXd{{-1, -3, 7}, {-3, 5, 4}, {7, 4, 3}}.sparseView());
    solver.rankUpdate(unit(3, 0), 1e30).rankUpdate(factor * unit(3, 0), 1e30 / factor / factor);
    BOOST_TEST(solver.determinant() == -2e30, boost::test_tools::tolerance(1e-13));
    BOOST_TEST(solver.inertia().negative == 1);
  }
}

BOOST_AUTO_TEST_CASE(springs_that_come_and_go_leave_the_factor_as_it_was) {
  const Matrix matrix = bothTriangles(laplacian(50, 50));
  for (const bool mixed : {false, true}) {
    Llt solver;
    solver.options().mixedPrecision = mixed;
    const Eigen::DagStatistics start = solver.compute(matrix).statistics();
    const Dense<double> x = solver.solve(VectorXd::Ones(2500));
    Random random(1);
    for (unsigned round = 0; round < seeds(mixed ? 20 : 1000); ++round) {
      const Matrix w = spring(2500, random.integer(0, 2499), random.integer(0, 2499));
      const double sigma = std::pow(1e3, random.real());
      solver.rankUpdate(w, sigma).rankUpdate(w, -sigma);
    }
    BOOST_TEST((solver.statistics().flops == start.flops && solver.statistics().bytesNeeded == start.bytesNeeded));
    BOOST_TEST(sameBits<double>(solver.solve(VectorXd::Ones(2500)), x));
  }
}

BOOST_AUTO_TEST_CASE(a_rigid_tie_leaves_the_diagonal_of_the_inverse_right) {
  // With its ends tied, the matrix is [6 -2; -2 3].
  for (const double stiffness : {1e16, 1e30}) {
    const VectorXd found = Llt(tridiagonal(3, -1, 3)).rankUpdate(spring(3, 0, 2), stiffness).inverseDiagonal();
    BOOST_TEST(largest(14 * found - Eigen::Vector3d(3, 6, 3)) < 1e-13);
  }
}

BOOST_AUTO_TEST_CASE(the_condition_of_an_indefinite_matrix_is_right_under_a_huge_penalty) {
  const Matrix matrix = laplacian(5, 6, 1, -3.2345);
  for (int fixed = 0; fixed < 30; ++fixed) {
    MatrixXd rest = Matrix(matrix.selfadjointView<Eigen::Lower>());
    rest.row(fixed).setZero();
    rest.col(fixed).setZero();
    rest(fixed, fixed) = 1;
    MatrixXd inverse = rest.inverse();
    inverse(fixed, fixed) = 0;
    for (const double sigma : {1e20, 1e30, 1e40}) {
      const double ratio = Ldlt(matrix).rankUpdate(unit(30, fixed), sigma).rcond() * sigma *
                           inverse.cwiseAbs().colwise().sum().maxCoeff();
      BOOST_TEST((ratio > 0.99 && ratio < 3), "unknown " << fixed << " under " << sigma << ": " << ratio);
    }
  }
}

BOOST_AUTO_TEST_CASE(one_dense_column_takes_memory_of_the_order_of_n) {
  checkSumToZeroPenalty<Llt>(tridiagonal(30000, -1, 3));
  checkSumToZeroPenalty<Ldlt>(tridiagonal(30000, -1, 0.7));
  // Here the penalty is what makes the matrix regular.
  checkSumToZeroPenalty<Llt>(bothTriangles(floating(tridiagonal(3000, -1, 2))));
  checkSumToZeroPenalty<Ldlt>(bothTriangles(1.1 * floating(laplacian(60, 60))));
}

BOOST_AUTO_TEST_CASE(a_dense_column_that_leaves_no_definite_matrix_fails_and_can_be_undone) {
  Llt solver;
  solver.options().memoryLimit = 30'000'000;
  BOOST_TEST(solver.compute(tridiagonal(30000, -1, 3)).rankUpdate(ones(30000), -1).info() == Eigen::NumericalIssue);
  BOOST_TEST(solver.rankUpdate(ones(30000), 1).info() == Eigen::Success);
  BOOST_TEST(VectorXd(solver.solve(VectorXd::Ones(30000)))[15000] == 1, boost::test_tools::tolerance(1e-14));
}

BOOST_AUTO_TEST_SUITE_END()

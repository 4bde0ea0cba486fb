// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>

#include "problems/problems.h"
#include "support/factor_checks.h"
#include "support/seeded.h"
#include "support/structures.h"

using namespace dagchol::test;
using Eigen::DagLDLT, Eigen::DagPivoting, Eigen::Success, Eigen::VectorXd;

namespace {

void checkSolves(const DagLDLT<Matrix>& solver, const Matrix& lower) {
  BOOST_REQUIRE_MESSAGE(solver.info() == Success, solver.lastErrorMessage());
  const VectorXd b = lower.selfadjointView<Eigen::Lower>() * VectorXd::LinSpaced(lower.rows(), 1, 2);
  BOOST_TEST(lowerBackwardError(lower, solver.solve(b), b) < 1e-14);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(indefinite)

BOOST_AUTO_TEST_CASE(inertia_matches_dense_eigenvalues) {
  forSeeds(seeds(60), 0.05, [](unsigned seed) {
    Random random(seed);
    const Dense<double> whole =
        randomMatrix<double>(random, random.integer(2, 80), static_cast<Spectrum>(1 + seed % 2));
    const VectorXd eigenvalues =
        Eigen::SelfAdjointEigenSolver<Dense<double>>(whole, Eigen::EigenvaluesOnly).eigenvalues();
    if (eigenvalues.cwiseAbs().minCoeff() < 1e-9) return false;
    const DagLDLT<Matrix> solver(whole.sparseView());
    BOOST_TEST(solver.inertia().negative == (eigenvalues.array() < 0).count());
    BOOST_TEST(solver.inertia().positive == (solver.vectorD().array() > 0).count());
    BOOST_TEST(solver.rank() == whole.rows());
    BOOST_TEST(solver.determinant() == eigenvalues.prod(), boost::test_tools::tolerance(1e-5));
    return true;
  });
}

BOOST_AUTO_TEST_CASE(auto_pivots_only_when_it_must_and_remembers) {
  DagLDLT<Matrix> solver(-laplacian(8, 8, 8));
  BOOST_TEST(!solver.statistics().pivoted);
  BOOST_TEST(solver.inertia().negative == 512);
  const Matrix hard = laplacian(8, 8, 8, -6 + 1e-9) + 0.1 * laplacian(1, 512, 1, -6);
  solver.factorize(hard);
  checkSolves(solver, hard);
  BOOST_TEST(solver.statistics().twoByTwoPivots > 0);
  BOOST_TEST(solver.matrixD().nonZeros() == 512);
  int attempts = 0;
  solver.options().progress = [&](Eigen::DagPhase, double fraction) { return attempts += fraction == 0, true; };
  solver.factorize(hard);
  BOOST_TEST(attempts == 1);
}

BOOST_AUTO_TEST_CASE(only_a_pivot_with_a_zero_diagonal_has_no_triangular_form) {
  const DagLDLT<Matrix> solver(laplacian(2, 1, 1, -6));
  BOOST_CHECK_EXCEPTION(solver.matrixU(), std::logic_error, [](const std::logic_error& error) {
    return std::string(error.what()).find("setPivoting") != std::string::npos;
  });
}

BOOST_AUTO_TEST_CASE(without_pivoting_kkt_matrices_get_through_and_zero_pivots_fail) {
  DagLDLT<Matrix> solver;
  solver.setPivoting(DagPivoting::None);
  for (const Matrix& kkt : {dagchol::bench::stokes(5), dagchol::bench::control(5)}) {
    checkSolves(solver.compute(kkt), kkt);
    BOOST_TEST(!solver.statistics().pivoted);
  }
  BOOST_TEST(solver.compute(laplacian(2, 1, 1, -6)).info() == Eigen::NumericalIssue);
  BOOST_TEST(solver.compute(laplacian(2, 1, 1, -6 + 1e-14)).info() == Success);
}

BOOST_AUTO_TEST_CASE(pairs_are_found_after_an_analysis_of_placeholders) {
  const Matrix kkt = dagchol::bench::control(7);
  Matrix placeholders = kkt;
  placeholders.coeffs().setZero();
  DagLDLT<Matrix> solver;
  solver.setPivoting(DagPivoting::Threshold).analyzePattern(placeholders);
  solver.factorize(kkt);
  checkSolves(solver, kkt);
  BOOST_TEST(solver.inertia().negative == 343);
  BOOST_TEST(solver.statistics().delayedPivots < 35);
}

BOOST_AUTO_TEST_CASE(no_pressure_moves_before_its_velocities_within_a_node) {
  const Matrix flow = dagchol::bench::stokes(14);
  const DagLDLT<Matrix> solver(flow);
  BOOST_TEST((!solver.statistics().pivoted && solver.inertia().negative == 14 * 14 * 14 - 1));
  checkSolves(solver, flow);
}

BOOST_AUTO_TEST_CASE(an_order_that_fails_in_one_place_is_kept_for_pivoting) {
  Matrix flow = dagchol::bench::stokes(14);
  const double flops = DagLDLT<Matrix>(flow).statistics().flops;
  // No test before the factorization sees this cancellation, in whatever order these three unknowns go.
  const Eigen::Index size = flow.rows();
  flow.conservativeResize(size + 3, size + 3);
  for (Eigen::Index col = size; col < size + 3; ++col) {
    for (Eigen::Index row = col; row < size + 3; ++row) flow.insert(row, col) = row == size + 2 && col == size ? -1 : 1;
  }
  const DagLDLT<Matrix> solver(flow);
  BOOST_TEST((solver.statistics().pivoted && solver.statistics().flops < 1.3 * flops));
  checkSolves(solver, flow);
}

BOOST_AUTO_TEST_CASE(a_fixed_order_is_met_with_delays_in_large_nodes) {
  const Matrix kkt = dagchol::bench::stokes(9);
  DagLDLT<Matrix> solver;
  Eigen::PermutationMatrix<Eigen::Dynamic> inverse;
  Eigen::DagOrdering<int>()(Matrix(kkt + Matrix(VectorXd::Ones(kkt.rows()).asDiagonal())), inverse);
  solver.options().pivotThreshold = 0.5;
  solver.setPermutation(inverse.inverse()).compute(kkt);
  checkSolves(solver, kkt);
  BOOST_TEST(solver.statistics().delayedPivots > 0);
  BOOST_TEST(solver.inertia().negative == 9 * 9 * 9 - 1);
}

BOOST_AUTO_TEST_CASE(a_few_delays_do_not_double_the_root) {
  for (const int rootSize : {192, 200, 207}) {
    for (const int constraints : {1, 3, 9, 60}) {
      // Each constraint comes first, has a zero diagonal, and so is delayed to the dense root.
      Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(constraints + rootSize, constraints + rootSize);
      dense.bottomRightCorner(rootSize, rootSize).triangularView<Eigen::Lower>().setConstant(1);
      dense.diagonal().tail(rootSize).setLinSpaced(2, 5);
      for (int k = 0; k < constraints; ++k) dense(constraints + 3 * k + 1, k) = 1;
      const Matrix kkt = dense.sparseView();
      DagLDLT<Matrix> solver;
      solver.options().ordering = Eigen::DagOrderingMethod::Natural;
      solver.options().blockSize = 16;
      solver.options().amalgamation = 0;
      solver.options().maxRefinementSteps = 0;
      solver.analyzePattern(kkt);
      const auto analysed = solver.statistics().storedEntries;
      for (int round = 0; round < 2; ++round) {
        solver.factorize(kkt);
        checkSolves(solver, kkt);
        BOOST_TEST(solver.statistics().delayedPivots == constraints);
        if (constraints <= 3) BOOST_TEST(solver.statistics().storedEntries < analysed * 5 / 4);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(refinement_can_be_capped_and_needs_no_matrix) {
  const Matrix matrix = laplacian(2, 1, 1, -6 + 1e-9);
  DagLDLT<Matrix> solver;
  solver.setPivoting(DagPivoting::None).compute(Matrix(matrix));
  checkSolves(solver, matrix);
  solver.options().maxRefinementSteps = 0;
  const VectorXd b{{0.3, 0.7}};
  BOOST_TEST(lowerBackwardError(matrix, solver.solve(b), b) > 1e-12);
}

BOOST_AUTO_TEST_CASE(inverse_entries_do_not_suffer_from_a_small_pivot) {
  const Eigen::MatrixXd dense{{3e-4, 0.9, 0.7}, {0.9, 0.3, -0.6}, {0.7, -0.6, 1.1}};
  for (const int blockSize : {0, 8}) {
    DagLDLT<Matrix, Eigen::Lower, Eigen::NaturalOrdering<int>> solver;
    solver.options().blockSize = blockSize;
    solver.compute(dense.sparseView());
    BOOST_TEST(!solver.statistics().pivoted);
    BOOST_TEST(largest(Eigen::MatrixXd(solver.selectedInverse()) - dense.inverse()) < 1e-14);
  }
}

BOOST_AUTO_TEST_CASE(a_semi_definite_matrix_needs_no_pivoting) {
  Matrix matrix = laplacian(9, 8, 7);
  matrix.coeffs() *= 1 + 0.5 * Random(1).dense<double>(matrix.nonZeros(), 1).array();
  matrix = -floating(matrix);
  const DagLDLT<Matrix> solver(matrix);
  checkSolves(solver, matrix);
  BOOST_TEST(!solver.statistics().pivoted);
  BOOST_TEST(solver.rcond() < 1e-14);
}

BOOST_AUTO_TEST_CASE(consistent_singular_systems_are_solved_on_request) {
  DagLDLT<Matrix> solver;
  solver.setAllowSingular(true);
  for (const Matrix& matrix : {floating(laplacian(5, 1)), floating(laplacian(9, 8, 7)), laplacian(7, 1, 1, -6)}) {
    checkSolves(solver.compute(matrix), matrix);
    BOOST_TEST(solver.rank() == matrix.rows() - 1);
    BOOST_TEST(solver.inertia().zero == 1);
    BOOST_TEST(solver.rcond() == 0);
  }
  BOOST_TEST(solver.compute(Matrix(4, 4)).rank() == 0);
  BOOST_TEST(solver.info() == Success);
}

BOOST_AUTO_TEST_CASE(a_floating_substructure_has_a_singular_schur_complement) {
  Eigen::DagLLT<Matrix> solver;
  solver.setSchurVariables(Eigen::VectorXi::LinSpaced(36, 35, 0).eval()).compute(floating(laplacian(6, 6, 9)));
  BOOST_REQUIRE(solver.info() == Success);
  BOOST_TEST(largest(solver.schurComplement().rowwise().sum()) < 1e-13);
  BOOST_TEST(solver.schurComplement().trace() > 36);
  BOOST_CHECK_THROW(solver.matrixL(), std::logic_error);
}

BOOST_AUTO_TEST_CASE(a_local_change_recomputes_few_nodes) {
  for (Matrix matrix : {laplacian(150, 150), dagchol::bench::randomTree(5000)}) {
    DagLDLT<Matrix> solver(matrix);
    for (int round = 0; round < 2; ++round) {
      matrix.coeffRef(1234, 1234) += 1;
      solver.factorizeChanged(matrix);
    }
    checkSolves(solver, matrix);
    BOOST_TEST(solver.statistics().nodesFactorized < solver.statistics().nodes / 10);
    solver.factorize(matrix);
    BOOST_TEST(solver.statistics().nodesFactorized == solver.statistics().nodes);
  }
}

BOOST_AUTO_TEST_SUITE_END()

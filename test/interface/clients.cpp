// SPDX-License-Identifier: MPL-2.0
// What programs written for Eigen's simplicial solvers rely on.
#include <Eigen/IterativeLinearSolvers>
#include <boost/test/unit_test.hpp>
#include <sstream>

#include "support/factor_checks.h"

using namespace dagchol::test;
using Eigen::DagLDLT, Eigen::DagLLT, Eigen::Lower, Eigen::Success, Eigen::VectorXd;
using Permutation = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int>;

namespace {

Permutation randomPermutation(int size) {
  const std::vector<int> indices = Random(1).permutation(size);
  return Permutation(Eigen::Map<const Eigen::VectorXi>(indices.data(), size));
}

/// The same pattern, in the same order, and values that differ only by rounding.
void checkSameFactor(const Matrix& ours, const Matrix& theirs) {
  BOOST_REQUIRE(ours.isCompressed() && ours.nonZeros() == theirs.nonZeros());
  BOOST_TEST(std::equal(ours.outerIndexPtr(), ours.outerIndexPtr() + ours.cols(), theirs.outerIndexPtr()));
  BOOST_TEST(std::equal(ours.innerIndexPtr(), ours.innerIndexPtr() + ours.nonZeros(), theirs.innerIndexPtr()));
  BOOST_TEST(largest((ours.coeffs() - theirs.coeffs()).matrix()) < 1e-13);
}

struct Preordered : DagLLT<Matrix, Eigen::Upper> {
  void analyzeWith(const Matrix& upper, const Permutation& inverse) {
    m_Pinv = inverse;
    m_P = inverse.inverse();
    Matrix permuted(upper.rows(), upper.cols());
    permuted.selfadjointView<Eigen::Upper>() = upper.selfadjointView<UpLo>().twistedBy(m_P);
    analyzePattern_preordered(permuted, false);
  }
};

}  // namespace

BOOST_AUTO_TEST_SUITE(clients)

BOOST_AUTO_TEST_CASE(the_same_ordering_gives_simplicials_factor) {
  for (const Matrix& matrix : {laplacian(6, 5), laplacian(9, 8, 7)}) {
    const DagLLT<Matrix, Lower, Eigen::AMDOrdering<int>> llt(matrix);
    const Eigen::SimplicialLLT<Matrix> simplicialLlt(matrix);
    BOOST_TEST((llt.permutationP().indices() == simplicialLlt.permutationP().indices()));
    checkSameFactor(llt.matrixL().nestedExpression(), simplicialLlt.matrixL().nestedExpression());
    const DagLDLT<Matrix, Lower, Eigen::AMDOrdering<int>> ldlt(matrix);
    const Eigen::SimplicialLDLT<Matrix> simplicialLdlt(matrix);
    checkSameFactor(ldlt.matrixL().nestedExpression(), simplicialLdlt.matrixL().nestedExpression());
    BOOST_TEST(largest(ldlt.vectorD() - simplicialLdlt.vectorD()) < 1e-13);
  }
}

BOOST_AUTO_TEST_CASE(natural_ordering_has_an_empty_permutation) {
  const Matrix matrix = laplacian(20, 9);
  const DagLLT<Matrix, Lower, Eigen::NaturalOrdering<int>> solver(matrix);
  BOOST_TEST(solver.permutationP().size() == 0);
  BOOST_TEST(largest(denseL(solver) - Dense<double>(Dense<double>(matrix).llt().matrixL())) < 1e-13);
}

BOOST_AUTO_TEST_CASE(a_given_permutation_is_kept) {
  const Matrix matrix = laplacian(7, 6, 5);
  const Permutation permutation = randomPermutation(210);
  DagLLT<Matrix> solver;
  solver.setPermutation(permutation).compute(matrix);
  BOOST_TEST((solver.permutationP().indices() == permutation.indices()));
  BOOST_TEST((solver.statistics().ordering == Eigen::DagOrderingMethod::Given));
  BOOST_TEST(factorError(solver, Dense<double>(Matrix(matrix.selfadjointView<Lower>()))) < 1e-14);
  solver.setPermutation(permutation.inverse()).compute(matrix);
  BOOST_TEST((solver.permutationPinv().indices() == permutation.indices()));
}

BOOST_AUTO_TEST_CASE(a_subclass_can_preorder) {
  const Matrix lower = laplacian(7, 6, 5);
  const Matrix upper = lower.transpose();
  const Permutation inverse = randomPermutation(210);
  Preordered solver;
  solver.analyzeWith(upper, inverse);
  const VectorXd b = VectorXd::Ones(210);
  for (const Matrix& matrix : {upper, Matrix(laplacian(21, 10).transpose())}) {
    solver.factorize(matrix);
    BOOST_TEST((solver.permutationPinv().indices() == inverse.indices()));
    BOOST_TEST(lowerBackwardError(matrix.transpose(), solver.solve(b), b) < 1e-15);
  }
}

BOOST_AUTO_TEST_CASE(triangular_views_solve_and_follow_a_refactorization) {
  const Matrix matrix = laplacian(8, 7, 6);
  DagLLT<Matrix> solver(matrix);
  const auto lower = solver.matrixL();
  solver.factorize(4 * matrix);
  const VectorXd b = VectorXd::LinSpaced(matrix.rows(), 0, 1);
  VectorXd x = solver.permutationP() * b;
  lower.solveInPlace(x);
  x = solver.permutationPinv() * VectorXd(solver.matrixU().solve(x));
  BOOST_TEST(lowerBackwardError(4 * matrix, x, b) < 1e-15);
}

BOOST_AUTO_TEST_CASE(the_pattern_of_l_does_not_depend_on_the_values) {
  Matrix matrix = laplacian(8, 7, 6);
  const Eigen::Index entries = DagLLT<Matrix>(matrix).matrixL().nestedExpression().nonZeros();
  matrix.coeffs() = matrix.coeffs().max(0);
  BOOST_TEST(DagLLT<Matrix>(matrix).matrixL().nestedExpression().nonZeros() == entries);
}

BOOST_AUTO_TEST_CASE(a_shift_lasts_and_reaches_a_missing_diagonal) {
  Matrix matrix = laplacian(6, 6);
  matrix.prune([](Eigen::Index row, Eigen::Index col, double) { return row != col || row != 3; });
  Matrix shifted = matrix;
  for (int k = 0; k < 36; ++k) shifted.coeffRef(k, k) = 5 + 2 * shifted.coeff(k, k);
  DagLLT<Matrix> solver;
  solver.setShift(5, 2).compute(matrix);
  solver.factorize(matrix);
  BOOST_TEST(lowerBackwardError(shifted, solver.solve(VectorXd::Ones(36)), VectorXd::Ones(36)) < 1e-15);
  BOOST_TEST(solver.determinant() == Eigen::SimplicialLLT<Matrix>(shifted).determinant(),
             boost::test_tools::tolerance(1e-13));
}

BOOST_AUTO_TEST_CASE(members_can_be_bound) {
  using Solver = DagLDLT<Matrix>;
  const auto analyze = &Solver::analyzePattern;
  const auto factorize = &Solver::factorize;
  const auto compute = &Solver::compute;
  Solver solver;
  (solver.*analyze)(laplacian(40, 40, 4));
  BOOST_TEST(solver.info() == Success);
  (solver.*factorize)(laplacian(40, 40, 4));
  std::ostringstream stream;
  solver.dumpMemory(stream);
  BOOST_TEST(stream.str().find("TOTAL") != std::string::npos);
  BOOST_TEST((solver.*compute)(laplacian(3, 3)).rows() == 9);
}

BOOST_AUTO_TEST_CASE(maps_and_blocks_are_solved_in_place) {
  const Matrix matrix = laplacian(9, 9, 5);
  const DagLLT<Matrix> solver(matrix);
  const Eigen::MatrixXd b = Random(2).dense<double>(410, 40);
  Eigen::MatrixXd x = b;
  x.block(2, 1, 405, 37) = solver.solve(x.block(2, 1, 405, 37));
  BOOST_TEST(lowerBackwardError(matrix, x.col(37).segment(2, 405), b.col(37).segment(2, 405)) < 1e-15);
  BOOST_TEST((x.row(1) == b.row(1) && x.col(38) == b.col(38)));
  Eigen::Map<VectorXd, 0, Eigen::InnerStride<3>> strided(x.data(), 405);
  strided = solver.solve(Eigen::Map<const VectorXd>(b.data(), 405));
  BOOST_TEST(lowerBackwardError(matrix, strided, b.col(0).head(405)) < 1e-15);
}

BOOST_AUTO_TEST_CASE(solvers_can_live_in_a_vector) {
  std::vector<DagLDLT<Matrix>> solvers;
  for (int side = 2; side < 12; ++side)
    solvers.emplace_back(laplacian(side, side, side));  // NOLINT(performance-inefficient-vector-operation)
  solvers.erase(solvers.begin());
  for (int side = 3; side < 12; ++side) {
    const VectorXd b = VectorXd::Ones(solvers[side - 3].rows());
    BOOST_TEST(lowerBackwardError(laplacian(side, side, side), solvers[side - 3].solve(b), b) < 1e-15);
  }
  const DagLDLT<Matrix> taken = std::move(solvers[0]);
  BOOST_TEST(taken.rows() == 27);
  BOOST_TEST(solvers[0].compute(laplacian(2, 2)).info() == Success);
}

BOOST_AUTO_TEST_CASE(a_solver_is_a_preconditioner) {
  const Matrix matrix = laplacian(10, 9, 8);
  const Eigen::ConjugateGradient<Matrix, Lower, DagLLT<Matrix>> iterative(matrix);
  const VectorXd b = VectorXd::Ones(720);
  BOOST_TEST(lowerBackwardError(matrix, iterative.solve(b), b) < 1e-15);
  BOOST_TEST(iterative.iterations() <= 2);
}

BOOST_AUTO_TEST_CASE(the_ordering_serves_eigens_solvers) {
  const Matrix matrix = laplacian(30, 30);
  const VectorXd b = VectorXd::Ones(900);
  const Eigen::SimplicialLDLT<Matrix, Lower, Eigen::DagOrdering<int>> direct(matrix);
  BOOST_TEST(lowerBackwardError(matrix, direct.solve(b), b) < 1e-15);
  // The band of the natural order has 26,129 entries.
  BOOST_TEST(direct.matrixL().nestedExpression().nonZeros() < 11000);
  Permutation fromView;
  Eigen::DagOrdering<int>()(matrix.selfadjointView<Lower>(), fromView);
  BOOST_TEST((Permutation(fromView * fromView.inverse()).indices() == Eigen::VectorXi::LinSpaced(900, 0, 899)));
}

BOOST_AUTO_TEST_SUITE_END()

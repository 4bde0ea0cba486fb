// SPDX-License-Identifier: MPL-2.0
#include "ranks.h"

namespace dagchol::test {
namespace {

Matrix byRows(int size, std::initializer_list<double> entries) {
  return Eigen::Map<const Eigen::MatrixXd>(entries.begin(), size, size).sparseView();
}

/// The largest error of any component of the solution, relative to that component.
double worstComponent(SpreadLdlt& solver, const Matrix& whole, const Eigen::VectorXd& expected) {
  const Eigen::VectorXd b = whole * expected;
  return largest((solver.compute(partOf(whole)).solve(b) - expected).cwiseQuotient(expected));
}

}  // namespace

BOOST_AUTO_TEST_CASE(neither_the_solution_nor_the_inertia_depends_on_the_units) {
  auto solver = onRanks<SpreadLdlt>();
  BOOST_TEST(worstComponent(solver, byRows(3, {1e9, 2e12, 3e12, 2e12, 1e-15, 1, 3e12, 1, 2}),
                            Eigen::Vector3d(1e-12, 2, 3)) < 1e-9);
  BOOST_TEST(std::abs(solver.compute(partOf(byRows(2, {1e200, 1e-100, 1e-100, 0}))).logAbsDeterminant() + 460.517) <
             1e-3);
  BOOST_TEST(solver.inertia().negative == 1);

  unsigned paired = 0;
  for (unsigned seed = 0; seed < seeds(8); ++seed) {
    Random random(seed);
    const int size = random.integer(20, 70);
    const Eigen::MatrixXd dense =
        randomMatrix<double>(random, size, seed % 2 ? Spectrum::Indefinite : Spectrum::ZeroDiagonal);
    const Eigen::VectorXd units = (27 * random.dense<double>(size, 1)).array().exp();
    Eigen::DagLDLT<Matrix> reference(dense.sparseView());
    const Eigen::MatrixXd scaled = units.asDiagonal() * dense * units.asDiagonal();
    const double error = worstComponent(solver, Eigen::MatrixXd(scaled.selfadjointView<Eigen::Lower>()).sparseView(),
                                        units.cwiseInverse());
    BOOST_TEST_CONTEXT("seed " << seed << ": " << solver.lastErrorMessage()) {
      BOOST_TEST(error < 1e-9);
      BOOST_TEST(solver.inertia().negative == reference.inertia().negative);
      BOOST_TEST(std::abs(solver.logAbsDeterminant() - 2 * units.array().log().sum() - reference.logAbsDeterminant()) <
                 1e-7);
    }
    paired += solver.statistics().twoByTwoPivots > 0;
  }
  BOOST_TEST(paired > 0);
}

BOOST_AUTO_TEST_CASE(a_complex_matrix_with_no_diagonal_takes_pairs) {
  using Sparse = Eigen::SparseMatrix<Complex>;
  Random random(5);
  Dense<Complex> dense = randomMatrix<Complex>(random, 80, Spectrum::ZeroDiagonal);
  dense.diagonal().setZero();
  const Sparse whole = dense.sparseView();
  const Dense<Complex> b = random.dense<Complex>(80, 2);
  auto solver = onRanks<Eigen::DagDistributedLDLT<Sparse>>();
  Eigen::DagSolveReport report;
  const Dense<Complex> x = solver.compute(partOf(whole)).solveWithReport(b, report);
  BOOST_TEST(report.converged);
  BOOST_TEST(backwardError(whole, x, b) < 1e-15);
  BOOST_TEST(solver.statistics().twoByTwoPivots > 20);
  BOOST_TEST(sameBits<Complex>(x, onRanks<Eigen::DagDistributedLDLT<Sparse>>(MPI_COMM_SELF).compute(whole).solve(b)));
}

BOOST_AUTO_TEST_CASE(a_singular_indefinite_matrix_is_refused_with_the_reason) {
  auto solver = onRanks<SpreadLdlt>();
  const Matrix redundant = byRows(4, {3, 0, 1, 3, 0, 1, 1, 3, 1, 1, 0, 0, 3, 3, 0, 0});
  // A grid has the eigenvalue 6 - 2 cos(a) - 2 cos(b), for multiples a and b of pi / 11.
  const Matrix onEigenvalue = laplacian(10, 10, 1, 2 * std::cos(M_PI * 2 / 11) + 2 * std::cos(M_PI * 3 / 11) - 6);
  for (const Matrix& matrix : {redundant, laplacian(10, 10, 1, -6), onEigenvalue}) {
    BOOST_TEST(solver.compute(partOf(matrix)).info() == Eigen::NumericalIssue);
    BOOST_TEST(solver.failedColumn() >= 0);
    BOOST_TEST(solver.lastErrorMessage().find("singular") != std::string::npos);
  }
  BOOST_TEST(solves(solver.compute(partOf(laplacian(10, 10, 1, -4.1))), laplacian(10, 10, 1, -4.1)));
}

BOOST_AUTO_TEST_CASE(a_report_refines_a_definite_system_as_on_one_machine) {
  // The fill carries the rounding errors of the large unknowns into the rows of the small ones.
  const Matrix lower = laplacian(30, 30);
  Eigen::VectorXd x = Random(1).dense<double>(900, 1);
  for (int k = 0; k < 900; k += 7) x[k] *= 1e6;
  const Eigen::VectorXd b = lower.selfadjointView<Eigen::Lower>() * x;
  Eigen::DagSolveReport alone;
  Eigen::DagSolveReport spread;
  Eigen::DagLLT<Matrix>(lower).solveWithReport(b, alone);
  onRanks<SpreadLlt>().compute(partOf(lower)).solveWithReport(b, spread);
  BOOST_TEST((alone.steps > 0 && spread.steps > 0));
  BOOST_TEST(spread.backwardError < 1e-14);
}

BOOST_AUTO_TEST_CASE(the_tiny_last_pivot_of_a_laplacian_is_doubtful_but_no_failure) {
  auto solver = onRanks<SpreadLdlt>();
  int succeeded = 0;
  for (unsigned seed = 0; seed < 4; ++seed) {
    Random random(seed);
    Matrix lower = laplacian(12, 12, 1, -6);
    for (double& value : lower.coeffs()) value *= 1.5 + random.real();
    lower.diagonal() = -(lower.selfadjointView<Eigen::Lower>() * Eigen::VectorXd::Ones(144)).eval();
    // The last pivot may by chance be exactly zero.
    if (solver.compute(partOf(lower)).info() != Eigen::Success) continue;
    ++succeeded;
    BOOST_TEST(solver.statistics().doubtfulPivots == 1);
    Eigen::DagSolveReport report;
    BOOST_TEST(largest(solver.solveWithReport(Eigen::VectorXd::Ones(144), report)) > 1e12);
    BOOST_TEST((solver.info() == Eigen::NumericalIssue && !report.converged && !solver.lastErrorMessage().empty()));
    const Eigen::VectorXd b = lower.selfadjointView<Eigen::Lower>() * random.dense<double>(144, 1);
    const Eigen::VectorXd x = solver.solve(b);
    BOOST_TEST((solver.info() == Eigen::Success && largest(x) < 1e3 && lowerBackwardError(lower, x, b) < 1e-14));
  }
  BOOST_TEST(succeeded >= 3);
}

}  // namespace dagchol::test

// SPDX-License-Identifier: MPL-2.0
#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>

#include "support/structures.h"
#include "support/wide.h"

using namespace dagchol::test;
using Eigen::DagPivoting, Eigen::MatrixXd, Eigen::VectorXd;
using Ldlt = Eigen::DagLDLT<Matrix>;

namespace {

/// The reused solver must be as right as a fresh one, in no more than twice the room.
void checkAsFresh(Ldlt& reused, const Matrix& matrix) {
  reused.factorize(matrix);
  const Ldlt fresh(matrix);
  BOOST_REQUIRE(reused.info() == Eigen::Success);
  BOOST_TEST(reused.inertia().negative == fresh.inertia().negative);
  BOOST_TEST(reused.statistics().bytesNeeded <= 2 * fresh.statistics().bytesNeeded);
  const VectorXd b = matrix * VectorXd::LinSpaced(matrix.rows(), 1, 2);
  BOOST_TEST(rowWiseError<double>(matrix, reused.solve(b), b) < 1e-13);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(history)

BOOST_AUTO_TEST_CASE(an_old_scaling_makes_no_zero_pivot) {
  const auto kkt = [](double h) { return Matrix(MatrixXd{{h, 0, 1}, {0, h, 1}, {1, 1, 0}}.sparseView(0, 0)); };
  Ldlt solver;
  solver.setAllowSingular(true).compute(kkt(1e12));
  solver.factorize(kkt(1));
  BOOST_TEST(solver.rank() == 3);
  BOOST_TEST(largest(solver.solve(VectorXd{{1, 2, 3}}) - VectorXd{{1, 2, 0}}) < 1e-15);
}

BOOST_AUTO_TEST_CASE(an_old_scaling_delays_no_more_than_a_new_one) {
  static constexpr int kSize = 60'000;
  const auto bordered = [](double decades) {
    Random random(1);
    Triplets entries{{kSize, kSize, -1e-8}};
    for (int k = 0; k < kSize; ++k)
      entries.insert(entries.end(), {{k, k, std::pow(10.0, decades * random.real())}, {kSize, k, 1}});
    return bothTriangles(assembled(kSize + 1, entries));
  };
  for (const DagPivoting pivoting : {DagPivoting::Auto, DagPivoting::Threshold}) {
    Ldlt solver;
    solver.options().memoryLimit = 100'000'000;
    solver.setPivoting(pivoting).compute(bordered(0));
    solver.factorize(bordered(3));
    BOOST_TEST(solver.inertia().negative == 1);
    BOOST_TEST(solver.statistics().delayedPivots < 100);
  }
}

BOOST_AUTO_TEST_CASE(a_diagonal_entry_that_appears_or_goes_changes_the_pattern) {
  const Matrix without = MatrixXd{{2, 1}, {1, 0}}.sparseView();
  Ldlt solver(without);
  solver.factorize(MatrixXd{{2, 1}, {1, 3}}.sparseView());
  BOOST_TEST(solver.selectedInverse().coeff(1, 1) == 0.4, boost::test_tools::tolerance(1e-15));
  solver.factorize(without);
  BOOST_TEST(solver.selectedInverse().nonZeros() == 3);
}

BOOST_AUTO_TEST_CASE(the_iterations_of_an_interior_point_method_go_as_fresh_ones_do) {
  Ldlt solver;
  for (const double decades : {0, 2, 4, 8, 12, 12, 1, 16, 0}) {
    Random random(static_cast<unsigned>(decades));
    const Matrix matrix = networkKkt(40, 1, decades, random);
    if (solver.rows() == 0) solver.analyzePattern(matrix);
    BOOST_TEST_CONTEXT(decades << " decades") checkAsFresh(solver, matrix);
  }
}

BOOST_AUTO_TEST_CASE(values_that_need_no_pivoting_any_more_get_none) {
  Ldlt solver(laplacian(8, 8, 8, -6 + 1e-9) + 0.1 * laplacian(1, 512, 1, -6));
  BOOST_TEST(solver.statistics().pivoted);
  checkAsFresh(solver, bothTriangles(laplacian(8, 8, 8, 1) + 0.1 * laplacian(1, 512, 1, -6)));
  BOOST_TEST(!solver.statistics().pivoted);
}

BOOST_AUTO_TEST_CASE(the_second_factor_follows_the_options) {
  const Matrix matrix = laplacian(12, 12, 1, -4.3);
  std::vector<Dense<double>> diagonals;
  for (const double threshold : {0.001, 0.5}) {
    Ldlt solver;
    solver.options().pivotThreshold = threshold;
    solver.setPivoting(DagPivoting::Threshold).setSchurVariables({0, 7}).compute(matrix);
    solver.options().progress = [](Eigen::DagPhase, double) { return false; };
    BOOST_TEST(solver.inverseDiagonal().hasNaN());
    int reports = 0;
    solver.options().progress = [&](Eigen::DagPhase, double) { return ++reports > 0; };
    diagonals.emplace_back(solver.inverseDiagonal());
    BOOST_TEST(reports > 0);
  }
  BOOST_TEST(largest(diagonals[0] - diagonals[1]) < 1e-8);
  BOOST_TEST(!sameBits(diagonals[0], diagonals[1]));
}

BOOST_AUTO_TEST_CASE(a_runtime_that_is_not_linked_is_refused_by_name_and_changes_nothing_for_later) {
  const Matrix matrix = bothTriangles(laplacian(5, 5));
  Ldlt solver;
  solver.options().runtime = Eigen::DagRuntime::StarPU;
  BOOST_TEST(solver.compute(matrix).info() == Eigen::InvalidInput);
  BOOST_TEST(solver.lastErrorMessage().find("DagCholesky::StarPU") != std::string::npos);
  solver.options().runtime = Eigen::DagRuntime::Tbb;
  solver.analyzePattern(matrix);
  checkAsFresh(solver, matrix);
}

BOOST_AUTO_TEST_SUITE_END()

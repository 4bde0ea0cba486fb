// SPDX-License-Identifier: MPL-2.0
// Singular systems with the default settings, which programs for SimplicialLDLT solve on purpose.
#include <boost/test/unit_test.hpp>
#include <thread>

#include "support/examples.h"
#include "support/seeded.h"
#include "support/structures.h"
#include "support/wide.h"

using namespace dagchol::test;
using Eigen::MatrixXd, Eigen::VectorXd;
using Ldlt = Eigen::DagLDLT<Matrix>;

namespace {

/// Stokes flow in a closed square of cells^2 on a staggered grid. The pressure is free up to a constant.
Matrix closedCavity(int cells) {
  const int faces = cells * (cells - 1);
  const double h = 1.0 / cells;
  Triplets entries;
  const auto couple = [&](int i, int j, double value) {
    entries.emplace_back(i, j, value), entries.emplace_back(j, i, value);
  };
  for (const int direction : {0, 1}) {
    for (int face = 0; face < faces; ++face) {
      const int along = face % (cells - 1);
      const int across = face / (cells - 1);
      const int own = direction * faces + face;
      entries.emplace_back(own, own, 4.3);
      if (along > 0) couple(own, own - 1, -1);
      if (across > 0) couple(own, own - (cells - 1), -1);
      for (const int side : {0, 1}) {
        const int cell = direction == 0 ? across * cells + along + side : (along + side) * cells + across;
        couple(own, 2 * faces + cell, side == 0 ? h : -h);
      }
    }
  }
  Matrix matrix(2 * faces + cells * cells, 2 * faces + cells * cells);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// A cube of bars with no support, which has six rigid motions.
Matrix floatingSolid(int side, Random& random) {
  Triplets entries;
  const int steps[][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}};
  for (int node = 0; node < side * side * side; ++node) {
    for (const auto& step : steps) {
      if (node % side + step[0] == side || node / side % side + step[1] == side || node / side / side + step[2] == side)
        continue;
      const int other = node + step[0] + side * (step[1] + side * step[2]);
      addSpring(entries, 2 + random.real(),
                {{3 * node, step[0]},
                 {3 * node + 1, step[1]},
                 {3 * node + 2, step[2]},
                 {3 * other, -step[0]},
                 {3 * other + 1, -step[1]},
                 {3 * other + 2, -step[2]}});
    }
  }
  return assembled(3 * side * side * side, entries);
}

void checkConsistent(const Ldlt& solver, const Matrix& matrix, const VectorXd& some) {
  const VectorXd b = matrix * some;
  const VectorXd x = solver.solve(b);
  BOOST_TEST(solver.info() == Eigen::Success);
  BOOST_TEST(largest(matrix * x - b) < 1e-11 * largest(b));
  BOOST_TEST(largest(x) < 1e3 * largest(some));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(singular_solves)

BOOST_AUTO_TEST_CASE(inverse_iteration_at_an_eigenvalue_gives_its_vector_wherever_simplicial_does) {
  int compared = 0;
  int cases = 0;
  for (int size = 2; size <= 40; ++size) {
    for (int mode = 1; mode <= size; ++mode, ++cases) {
      const double angle = mode * M_PI / (size + 1);
      const Matrix shifted = tridiagonal(size, -1, 2 - (2 - 2 * std::cos(angle)));
      if (Eigen::SimplicialLDLT<Matrix>(shifted).info() != Eigen::Success) continue;
      ++compared;
      const Ldlt solver(shifted);
      BOOST_TEST_REQUIRE(solver.info() == Eigen::Success, "order " << size << ", mode " << mode);
      const VectorXd right = (angle * VectorXd::LinSpaced(size, 1, size)).array().sin().matrix().normalized();
      const VectorXd x = VectorXd(solver.solve(right + Random(size).dense<double>(size, 1) / size)).normalized();
      BOOST_TEST(largest(x * (x.dot(right) < 0 ? -1 : 1) - right) < 1e-12, "order " << size << ", mode " << mode);
      if (size != 10 || mode != 3) continue;
      BOOST_TEST((solver.statistics().doubtfulPivots == 1 && solver.info() == Eigen::NumericalIssue));
    }
  }
  BOOST_TEST(compared > 0.8 * cases);
}

BOOST_AUTO_TEST_CASE(stokes_flow_in_a_closed_cavity_is_solved) {
  for (const int cells : {3, 4, 5, 8, 13, 32, 60}) {
    BOOST_TEST_CONTEXT(cells << " cells") {
      const Matrix matrix = closedCavity(cells);
      Ldlt solver(matrix);
      BOOST_TEST_REQUIRE(solver.info() == Eigen::Success);
      BOOST_TEST(solver.statistics().doubtfulPivots == 1);
      const VectorXd some = Random(cells).dense<double>(matrix.rows(), 1);
      checkConsistent(solver, matrix, some);
      const int velocities = 2 * cells * (cells - 1);
      Eigen::DagSolveReport report;
      BOOST_TEST(largest((solver.solveWithReport(matrix * some, report) - some).head(velocities)) < 1e-11);
      BOOST_TEST(report.converged);
      BOOST_TEST(solver.setAllowSingular(false).compute(matrix).info() == Eigen::NumericalIssue);
    }
  }
}

BOOST_AUTO_TEST_CASE(many_null_vectors_leave_a_solution_of_ordinary_size) {
  forSeeds(seeds(12), 0.1, [](unsigned seed) {
    Random random(seed);
    const Matrix matrix = randomKkt(400, 224, seed % 2 == 0 ? 3 : 150, 0, random);
    const Ldlt solver(matrix);
    if (solver.info() != Eigen::Success) return false;
    checkConsistent(solver, matrix, random.dense<double>(matrix.rows(), 1));
    return true;
  });
}

BOOST_AUTO_TEST_CASE(a_result_that_is_no_solution_is_reported_until_one_is) {
  const Matrix matrix = closedCavity(9);
  const Ldlt solver(matrix);
  const VectorXd good = matrix * VectorXd::LinSpaced(matrix.rows(), 1, 2);
  const VectorXd bad = VectorXd::Ones(matrix.rows());
  Eigen::DagSolveReport report;
  const VectorXd x = solver.solveWithReport(bad, report);
  BOOST_TEST((solver.info() == Eigen::NumericalIssue && !report.converged));
  BOOST_TEST(solver.lastErrorMessage().find("no solution") != std::string::npos);
  BOOST_TEST((largest(x) > 1e10 && backwardError(matrix, x, bad) < 1e-15));
  BOOST_TEST(
      (solver.solveForward(good).allFinite() && solver.rcond() < 1e-14 && solver.info() == Eigen::NumericalIssue));
  solver.solveWithReport(good, report);
  BOOST_TEST((solver.info() == Eigen::Success && report.converged && solver.lastErrorMessage().empty()));

  // The one bad column is in the first of several passes.
  MatrixXd many = good.replicate(1, 40);
  many.col(1) = bad;
  BOOST_TEST((MatrixXd(solver.solve(many)).allFinite() && solver.info() == Eigen::NumericalIssue));
  BOOST_TEST((VectorXd(solver.solve(good)).allFinite() && solver.info() == Eigen::Success));
  BOOST_TEST((Matrix(solver.solve(Matrix(many.sparseView()))).cols() == 40 && solver.info() == Eigen::NumericalIssue));
}

BOOST_AUTO_TEST_CASE(concurrent_solves_of_a_singular_system_each_get_their_own_verdict) {
  const Matrix matrix = closedCavity(9);
  const Ldlt solver(matrix);
  const VectorXd good = matrix * VectorXd::LinSpaced(matrix.rows(), 1, 2);
  std::atomic<int> wrong{0};
  std::vector<std::thread> threads;
  for (const double offset : {0.0, 1.0, 0.0, 2.0}) {
    threads.emplace_back([&, offset] {
      for (int round = 0; round < 50; ++round) {
        Eigen::DagSolveReport report;
        solver.solveWithReport((good.array() + offset).matrix(), report);
        wrong += report.converged != (offset == 0) || solver.info() == Eigen::InvalidInput;
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  BOOST_TEST(wrong == 0);
}

BOOST_AUTO_TEST_CASE(what_simplicial_must_refuse_is_refused) {
  for (const MatrixXd& dense :
       {MatrixXd{{1, -1}, {-1, 1}}, MatrixXd{{0.37, -0.37}, {-0.37, 0.37}}, MatrixXd{{1, 2}, {2, 4}},
        MatrixXd{{0.3, 0, 0.1}, {0, 0, 0}, {0.1, 0, -0.7}}, MatrixXd{{0, 0.3, 0}, {0.3, 0, 0.7}, {0, 0.7, 0}},
        MatrixXd{{2, -1, -1}, {-1, 2, -1}, {-1, -1, 2}}, MatrixXd(floating(tridiagonal(300, -1, 2)))}) {
    const Matrix matrix = dense.sparseView();
    BOOST_TEST(Eigen::SimplicialLDLT<Matrix>(matrix).info() == Eigen::NumericalIssue);
    const Ldlt solver(matrix);
    BOOST_TEST((solver.info() == Eigen::NumericalIssue && solver.failedColumn() >= 0), dense);
  }
}

BOOST_AUTO_TEST_CASE(an_elimination_that_is_exact_only_in_our_order_is_no_failure) {
  forSeeds(seeds(3000), 0.9, [](unsigned seed) {
    Random random(seed);
    const int size = random.integer(3, 7);
    const MatrixXd root = (4.5 * random.dense<double>(size, random.integer(1, size - 1))).array().round();
    const Matrix matrix = (root * root.transpose()).sparseView();
    if (Eigen::SimplicialLDLT<Matrix>(matrix).info() != Eigen::Success) return false;
    const Ldlt solver(matrix);
    BOOST_TEST_REQUIRE(solver.info() == Eigen::Success);
    checkConsistent(solver, matrix, random.dense<double>(size, 1));
    return true;
  });
}

BOOST_AUTO_TEST_CASE(a_pivot_that_is_zero_by_luck_is_no_failure) {
  int lucky = 0;
  forSeeds(seeds(400), 0.5, [&](unsigned seed) {
    Random random(seed);
    Matrix matrix = laplacian(random.integer(2, 5), random.integer(2, 4));
    if (seed % 2 == 0) matrix.coeffs() *= 1 + 0.5 * random.dense<double>(matrix.nonZeros(), 1).array();
    matrix = bothTriangles(floating(matrix));
    if (Eigen::SimplicialLDLT<Matrix>(matrix).info() != Eigen::Success) return false;
    lucky += Ldlt().setAllowSingular(false).compute(matrix).info() != Eigen::Success;
    const Ldlt solver(matrix);
    BOOST_TEST_REQUIRE(solver.info() == Eigen::Success);
    checkConsistent(solver, matrix, random.dense<double>(matrix.rows(), 1));
    return true;
  });
  BOOST_TEST(lucky > 0);
}

BOOST_AUTO_TEST_CASE(a_consistent_load_on_a_floating_solid_converges) {
  Random random(1);
  const Matrix matrix = bothTriangles(floatingSolid(13, random));
  const VectorXd b = matrix * random.dense<double>(matrix.rows(), 1);
  Ldlt solver;
  BOOST_TEST(solver.setAllowSingular(true).compute(matrix).rank() == matrix.rows() - 6);
  Eigen::DagSolveReport report;
  BOOST_TEST(rowWiseError<double>(matrix, solver.solveWithReport(b, report), b) < 1e-14);
  BOOST_TEST((report.converged && solver.info() == Eigen::Success));
  solver.solveWithReport(VectorXd::Ones(matrix.rows()), report);
  BOOST_TEST((!report.converged && solver.info() == Eigen::NumericalIssue));
}

BOOST_AUTO_TEST_SUITE_END()

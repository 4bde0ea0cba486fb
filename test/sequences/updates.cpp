// SPDX-License-Identifier: MPL-2.0
#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>
#include <thread>

#include "support/examples.h"
#include "support/structures.h"
#include "support/wide.h"

using namespace dagchol::test;
using Eigen::MatrixXd, Eigen::VectorXd;
using Llt = Eigen::DagLLT<Matrix>;

namespace {

template <class Solver>
void checkSolves(const Solver& solver, const Matrix& matrix) {
  BOOST_REQUIRE_MESSAGE(solver.info() == Eigen::Success, solver.lastErrorMessage());
  const VectorXd b = matrix * VectorXd::LinSpaced(matrix.rows(), 1, 2);
  BOOST_TEST(rowWiseError<double>(matrix, solver.solve(b), b) < 1e-14);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(updates)

BOOST_AUTO_TEST_CASE(hundreds_of_updates_and_downdates_stay_accurate) {
  Matrix matrix = bothTriangles(laplacian(60, 60, 1, -1.99));
  Llt solver(matrix);
  Random random(1);
  std::vector<std::pair<Matrix, double>> attached;
  int factorizations = 0;
  for (int step = 0; step < 400; ++step) {
    if (attached.empty() || random.chance(0.55)) {
      attached.emplace_back(spring(3600, random.integer(0, 3599), random.integer(0, 3599)),
                            std::pow(1e3, random.real()));
    } else {
      std::swap(attached.back(), attached[random.integer(0, static_cast<int>(attached.size()) - 1)]);
      attached.back().second *= -1;
    }
    const auto& [w, sigma] = attached.back();
    matrix += sigma * Matrix(w * w.transpose());
    factorizations += solver.rankUpdate(w, sigma).statistics().updatedColumns == 0;
    if (sigma < 0) attached.pop_back();
    if (step % 10 == 0) checkSolves(solver, matrix);
  }
  BOOST_TEST(factorizations < 40);
  BOOST_TEST(solver.logDeterminant() == Llt(matrix).logDeterminant(), boost::test_tools::tolerance(1e-11));
}

BOOST_AUTO_TEST_CASE(a_removed_penalty_and_many_columns_leave_no_product_form) {
  const Matrix matrix = bothTriangles(laplacian(40, 40));
  const Matrix w = spring(1600, 5, 900);
  Llt solver(matrix);
  BOOST_TEST(solver.rankUpdate(w, 0x1p40).statistics().updatedColumns == 1);
  BOOST_TEST(solver.rankUpdate(w, -0x1p40).statistics().updatedColumns == 0);
  checkSolves(solver, matrix);
  Matrix identity(1600, 1600);
  identity.setIdentity();
  BOOST_TEST(solver.rankUpdate(identity).statistics().updatedColumns == 0);
  checkSolves(solver, matrix + identity);
}

BOOST_AUTO_TEST_CASE(a_downdate_that_leaves_the_matrix_indefinite_can_be_undone) {
  const Matrix matrix = bothTriangles(laplacian(30, 30));
  const Matrix w = spring(900, 5, 700);
  Llt solver(matrix);
  BOOST_TEST(solver.rankUpdate(w, -64).info() == Eigen::NumericalIssue);
  BOOST_TEST(solver.failedColumn() >= 0);
  BOOST_TEST(VectorXd(solver.solve(VectorXd::Ones(900))).hasNaN());
  checkSolves(solver.rankUpdate(w, 64), matrix);
  solver.rankUpdate(w, -64).factorize(matrix);
  checkSolves(solver, matrix);
  Eigen::DagLDLT<Matrix> ldlt(matrix);
  BOOST_TEST(ldlt.rankUpdate(w, -64).inertia().negative == 1);
}

BOOST_AUTO_TEST_CASE(a_bad_update_changes_nothing) {
  const Matrix matrix = bothTriangles(laplacian(5, 5));
  Llt solver;
  BOOST_TEST(solver.rankUpdate(Matrix(0, 1)).info() == Eigen::InvalidInput);
  solver.analyzePattern(matrix);
  BOOST_TEST(solver.rankUpdate(spring(25, 1, 2)).info() == Eigen::InvalidInput);
  solver.factorize(matrix);
  BOOST_TEST(solver.rankUpdate(spring(24, 1, 2)).info() == Eigen::InvalidInput);
  BOOST_TEST(VectorXd(solver.solve(matrix * VectorXd::Ones(25))).isOnes(1e-14));
  BOOST_TEST(solver.rankUpdate(spring(25, 1, 2), std::nan("")).info() == Eigen::NumericalIssue);
}

BOOST_AUTO_TEST_CASE(a_view_of_l_follows_an_update) {
  const Matrix matrix = bothTriangles(laplacian(9, 9, 9));
  const Matrix w = spring(729, 3, 700);
  Llt solver(matrix);
  const auto view = solver.matrixL();
  solver.rankUpdate(w, 2);
  const Matrix lower = view;
  const Matrix product = solver.permutationPinv() * Matrix(lower * lower.transpose()) * solver.permutationP();
  BOOST_TEST(largest(Matrix(product - matrix - 2 * Matrix(w * w.transpose())).coeffs().matrix()) < 1e-13);
}

BOOST_AUTO_TEST_CASE(contacts_that_come_and_go_reuse_the_ordering) {
  const Matrix mesh = bothTriangles(laplacian(110, 110));
  Llt solver;
  solver.options().reuseOrdering = true;
  solver.compute(mesh);
  Random random(2);
  int reused = 0;
  for (int step = 0; step < 12; ++step) {
    const int size = 12100 + step % 3;
    Triplets entries;
    for (int k = 12100; k < size; ++k) addSpring(entries, 1, {{k, 1}, {17 * k % 12100, -1}});
    for (int k = 0; k < 8; ++k) {
      const int node = random.integer(0, 11000);
      addSpring(entries, 1, {{node, 1}, {node + random.integer(2, 4) * 111, -1}});
    }
    Matrix matrix = mesh;
    matrix.conservativeResize(size, size);
    matrix += assembled(size, entries);
    step % 2 == 0 ? solver.factorize(matrix) : static_cast<void>(solver.compute(matrix));
    checkSolves(solver, matrix);
    reused += solver.statistics().orderingReused;
    BOOST_TEST(solver.statistics().flops <= 1.2 * Llt(matrix).statistics().flops);
  }
  BOOST_TEST(reused >= 9);
  solver.options().reuseOrdering = false;
  BOOST_TEST(!solver.compute(mesh).statistics().orderingReused);
  solver.factorize(mesh + Matrix(spring(12100, 5, 8) * spring(12100, 5, 8).transpose()));
  BOOST_TEST(solver.statistics().orderingReused);
}

BOOST_AUTO_TEST_CASE(copies_of_one_analysis_factorize_side_by_side_and_outlive_it) {
  const Matrix matrix = bothTriangles(laplacian(12, 12, 12));
  auto original = std::make_unique<Llt>();
  original->analyzePattern(matrix);
  std::vector<Llt> copies(3, *original);
  original.reset();
  std::vector<std::thread> threads(3);
  for (int k = 0; k < 3; ++k) threads[k] = std::thread([&, k] { copies[k].factorize((k + 1.0) * matrix); });
  for (std::thread& thread : threads) thread.join();
  for (int k = 0; k < 3; ++k) checkSolves(copies[k], (k + 1.0) * matrix);
}

BOOST_AUTO_TEST_CASE(an_index_outside_the_inverse_is_refused) {
  const Llt solver(laplacian(5, 5));
  BOOST_TEST(solver.inverseBlock({0, 25}, {1}).array().isNaN().all());
  BOOST_TEST(solver.info() == Eigen::InvalidInput);
  BOOST_TEST(solver.inverseBlock({3, 3}, {3}).isConstant(solver.inverseDiagonal()[3], 1e-14));
  BOOST_TEST(solver.inverseBlock({}, {3}).rows() == 0);
  BOOST_TEST(solver.info() == Eigen::Success);
}

BOOST_AUTO_TEST_CASE(mixed_precision_saves_memory_and_falls_back_by_itself) {
  const Matrix grid = bothTriangles(laplacian(24, 24, 24));
  Llt solver;
  solver.options().mixedPrecision = true;
  for (const double size : {1.0, 1e30, 1e-30}) {
    checkSolves(solver.compute(size * grid), size * grid);
    BOOST_TEST(solver.statistics().singlePrecision);
  }
  const Llt full(1e-30 * grid);
  BOOST_TEST(solver.statistics().bytesNeeded < 0.75 * full.statistics().bytesNeeded);
  BOOST_TEST(solver.logDeterminant() == full.logDeterminant(), boost::test_tools::tolerance(1e-13));
  for (const double size : {1e200, 1e-200}) {
    checkSolves(solver.compute(size * grid), size * grid);
    BOOST_TEST(!solver.statistics().singlePrecision);
  }
  for (const int elements : {50, 3000}) {
    checkSolves(solver.compute(beam(elements, true)), beam(elements, true));
    BOOST_TEST(!solver.statistics().singlePrecision);
  }
  BOOST_TEST(solver.compute(-grid).info() == Eigen::NumericalIssue);
}

BOOST_AUTO_TEST_SUITE_END()

// SPDX-License-Identifier: MPL-2.0
#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>

#include "support/seeded.h"
#include "support/structures.h"
#include "support/wide.h"

using namespace dagchol::test;
using Eigen::DagPivoting, Eigen::MatrixXd, Eigen::VectorXd;
using Ldlt = Eigen::DagLDLT<Matrix>;

namespace {

void checkRefused(const Matrix& matrix) {
  for (const DagPivoting pivoting : {DagPivoting::Auto, DagPivoting::Threshold}) {
    Ldlt solver;
    BOOST_TEST(solver.setAllowSingular(false).setPivoting(pivoting).compute(matrix).info() == Eigen::NumericalIssue);
    BOOST_TEST(solver.failedColumn() >= 0);
    BOOST_TEST(solver.lastErrorMessage().find("setAllowSingular") != std::string::npos);
  }
}

void checkInertia(const Matrix& matrix, int negative, int zero) {
  Ldlt solver;
  solver.setAllowSingular(true).compute(matrix);
  BOOST_REQUIRE_MESSAGE(solver.info() == Eigen::Success, solver.lastErrorMessage());
  BOOST_TEST(solver.inertia().zero == zero);
  BOOST_TEST(solver.inertia().negative == negative);
  const MatrixXd basis = solver.nullSpace();
  const Matrix whole = bothTriangles(matrix);
  BOOST_TEST(largest(basis.transpose() * basis - MatrixXd::Identity(basis.cols(), basis.cols())) < 1e-12);
  BOOST_TEST(largest(whole * basis) < 1e-11 * largest(whole.coeffs().matrix()));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(singular)

BOOST_AUTO_TEST_CASE(a_constraint_that_repeats_another_is_found) {
  const Matrix matrix = MatrixXd{{3, 0, 1, 3}, {0, 1, 1, 3}, {1, 1, 0, 0}, {3, 3, 0, 0}}.sparseView();
  checkRefused(matrix);
  checkInertia(matrix, 1, 1);
}

BOOST_AUTO_TEST_CASE(a_grid_with_a_zero_diagonal_has_the_nullity_of_its_side) {
  for (const Matrix& matrix : {laplacian(40, 40, 1, -6), Matrix(1.1 * laplacian(40, 40, 1, -6).pruned())}) {
    checkRefused(matrix);
    checkInertia(matrix, 780, 40);
  }
}

BOOST_AUTO_TEST_CASE(redundant_constraints_are_counted) {
  forSeeds(seeds(24), 0, [](unsigned seed) {
    Random random(seed);
    const int redundant = seed % 2 == 0 ? 1 : random.integer(1, seed % 8 == 1 ? 200 : 10);
    Matrix matrix =
        seed % 2 == 0 ? networkKkt(15, 0, seed % 3 * 2, random) : randomKkt(400, 224, redundant, seed % 3 * 2, random);
    const VectorXd units = randomUnits(matrix.rows(), random);
    if (seed % 4 >= 2) matrix = units.asDiagonal() * matrix * units.asDiagonal();
    checkRefused(matrix);
    checkInertia(matrix, 224, redundant);
    return true;
  });
}

BOOST_AUTO_TEST_CASE(an_interior_point_system_over_32_decades_is_not_singular) {
  forSeeds(seeds(24), 0, [](unsigned seed) {
    Random random(seed);
    // Loops of tiny weights leave a network ill-conditioned in any units. The solver must then say so.
    const bool isNetwork = seed % 2 == 0;
    const Matrix matrix = isNetwork ? networkKkt(15, 1, 16, random) : randomKkt(400, 224, 0, 16, random);
    const VectorXd b = random.dense<double>(matrix.rows(), 1);
    for (const bool allow : {false, true}) {
      Ldlt solver;
      solver.setAllowSingular(allow).compute(matrix);
      BOOST_TEST(solver.info() == Eigen::Success);
      BOOST_TEST(solver.inertia().zero == 0);
      BOOST_TEST((solver.inertia().negative == 224 || (isNetwork && solver.statistics().doubtfulPivots > 0)));
      Eigen::DagSolveReport report;
      const double error = rowWiseError<double>(matrix, solver.solveWithReport(b, report), b);
      BOOST_TEST((error < 1e-14 || (isNetwork && !report.converged)), "the error is " << error);
    }
    return true;
  });
}

BOOST_AUTO_TEST_CASE(a_truss_has_three_rigid_motions_unless_it_is_held) {
  forSeeds(seeds(24), 0, [](unsigned seed) {
    Random random(seed);
    const int length = seed < 20 ? 30 : 500 * (static_cast<int>(seed) % 4 + 1);
    const int height = seed < 20 ? 4 : 2;
    checkInertia(truss(length, height, false, random), 0, 3);
    checkInertia(truss(length, height, true, random), 0, 0);
    return true;
  });
}

BOOST_AUTO_TEST_CASE(a_slender_beam_has_no_false_zero) {
  for (const int elements : {10, 300, 1000, 3000}) {
    BOOST_TEST_CONTEXT(elements << " elements") {
      checkInertia(beam(elements, true), 0, 0);
      checkInertia(beam(elements, false), 0, 2);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_large_neumann_laplacian_has_one_zero) {
  checkInertia(1.1 * floating(laplacian(40, 40, 40)), 0, 1);
  checkInertia(-0.7 * floating(laplacian(300, 300)), 89999, 1);
}

BOOST_AUTO_TEST_CASE(a_free_chain_of_very_different_springs_has_one_zero) {
  forSeeds(seeds(12), 0, [](unsigned seed) {
    Random random(seed);
    const int size = seed % 3 == 0 ? 10000 : 100;
    Triplets entries;
    for (int k = 1; k < size; ++k)
      addSpring(entries, (random.chance(0.5) ? 1e6 : 1) * (2 + random.real()), {{k - 1, 1}, {k, -1}});
    checkInertia(assembled(size, entries), 0, 1);
    return true;
  });
}

BOOST_AUTO_TEST_CASE(a_missing_support_is_a_doubtful_pivot_and_no_failure) {
  int definite = 0;
  forSeeds(seeds(20), 0.1, [&](unsigned seed) {
    Random random(seed);
    Matrix matrix = laplacian(random.integer(5, 40), 20);
    matrix.coeffs() *= 1 + 0.5 * random.dense<double>(matrix.nonZeros(), 1).array();
    matrix = floating(matrix);
    Ldlt solver;
    // A pivot that is exactly zero fails, as in SimplicialLDLT.
    if (solver.setPivoting(DagPivoting::None).compute(matrix).info() != Eigen::Success) return false;
    BOOST_TEST(solver.statistics().doubtfulPivots == 1);
    for (const DagPivoting pivoting : {DagPivoting::Auto, DagPivoting::Threshold}) {
      BOOST_TEST(solver.setPivoting(pivoting).compute(matrix).info() == Eigen::Success);
      BOOST_TEST(solver.statistics().doubtfulPivots == 1);
    }
    Eigen::DagLLT<Matrix> llt(matrix);
    definite += llt.info() == Eigen::Success;
    if (llt.info() == Eigen::Success) BOOST_TEST(llt.statistics().doubtfulPivots == 1);
    matrix.coeffRef(3, 3) += 1e-5;
    BOOST_TEST((llt.compute(matrix).info() == Eigen::Success && llt.statistics().doubtfulPivots == 0));
    return true;
  });
  BOOST_TEST(definite >= 3);
}

BOOST_AUTO_TEST_SUITE_END()

// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <boost/test/unit_test.hpp>

#include "support/factor_checks.h"

namespace dagchol::test {

/// Every way of handing over a matrix and a right-hand side, for one solver type.
template <class Solver>
void checkSolver(int size) {
  using Scalar = typename Solver::Scalar;
  using Sparse = typename Solver::MatrixType;
  using Whole = Dense<Scalar>;
  constexpr double kTolerance = 50 * kRounding<Scalar>;
  Random random(size);
  const Whole whole = randomMatrix<Scalar>(random, size, Spectrum::Definite, Solver::Traits::Hermitian);
  const Whole b = random.dense<Scalar>(size, 3);
  const auto check = [&](const Solver& solver) {
    BOOST_REQUIRE_MESSAGE(solver.info() == Eigen::Success, solver.lastErrorMessage());
    BOOST_TEST(backwardError(whole, Whole(solver.solve(b)), b) < kTolerance);
  };

  // The other triangle must not be read.
  Whole poisoned = whole;
  poisoned.template triangularView<int(Solver::UpLo) == Eigen::Lower ? Eigen::StrictlyUpper : Eigen::StrictlyLower>() *=
      Scalar(7);
  Sparse matrix = poisoned.sparseView();
  Solver solver(matrix);
  check(solver);
  BOOST_TEST(factorError(solver, whole) < kTolerance);
  BOOST_TEST(solver.lastErrorMessage().empty());
  if constexpr (Eigen::internal::dag_has_engine<Scalar>::value) {
    // The diagonal of A^-1 A needs the inverse only on the pattern of A. coeff() needs sorted rows.
    const auto inverse = solver.selectedInverse();
    for (int row = 0; row < size; ++row) {
      Scalar sum = -1;
      for (int k = 0; k < size; ++k) sum += inverse.coeff(row, k) * whole(k, row);
      BOOST_TEST(std::abs(sum) < kTolerance);
    }
  }

  check(solver.compute(matrix * Scalar(0.5) + matrix * Scalar(0.5)));
  check(solver.compute(Eigen::Map<const Sparse>(size, size, matrix.nonZeros(), matrix.outerIndexPtr(),
                                                matrix.innerIndexPtr(), matrix.valuePtr())));
  matrix.reserve(Eigen::VectorXi::Constant(size, 2));
  solver.factorize(matrix);
  check(solver);

  Vector<Scalar> x = b.col(0);
  x = solver.solve(x);
  BOOST_TEST(backwardError(whole, x, b.col(0)) < kTolerance);
  Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> byRows = b;
  byRows = solver.solve(byRows);
  BOOST_TEST(backwardError(whole, Whole(byRows), b) < kTolerance);
  const Eigen::SparseMatrix<Scalar> sparseB = b.sparseView();
  const Eigen::SparseMatrix<Scalar> sparseX = solver.solve(sparseB);
  BOOST_TEST(backwardError(whole, Whole(sparseX), b) < kTolerance);
}

/// A size that goes column by column, and one that has nodal matrices if its pattern has fill.
template <class Solver>
void checkSolver() {
  for (const int size : {1, 9, 150, 151, 152}) checkSolver<Solver>(size);
}

}  // namespace dagchol::test

// SPDX-License-Identifier: MPL-2.0
// Written against release 0.2.0, and never edited: sequences of related systems.
#pragma once

#include <sstream>

#include "../0.1.0/support.h"

namespace released {

inline Matrix springOf(int size, int from, int to) {
  Matrix w(size, 1);
  w.insert(from, 0) = 1;
  w.insert(to, 0) = -1;
  return w;
}

template <class Solver>
void rankUpdates() {
  const Matrix A = grid(12, 10);
  const Matrix w = springOf(120, 3, 100);
  const Matrix sum = A + 5 * Matrix(w * w.transpose());
  Solver solver;
  CHECK(solver.rankUpdate(w).info() == Eigen::InvalidInput);
  CHECK(solves(solver.compute(A).rankUpdate(w).rankUpdate(w, 4), sum) && solver.statistics().updatedColumns > 0);
  CHECK(near(solver.logDeterminant(), Solver(sum).logDeterminant()));
  CHECK(near(solver.selectedInverse().cwiseProduct(sum).sum(), 120));
  CHECK(agree(solver.solveBackward(solver.solveForward(sum * ramp(120))), ramp(120)));
  CHECK(solver.rankUpdate(w, -50).info() == (Solver::Traits::WithDiagonal ? Eigen::Success : Eigen::NumericalIssue));
  CHECK(solves(solver.rankUpdate(w, 45), A));
  solver.rankUpdate(w, 2).factorize(A);
  CHECK(solves(solver, A) && solver.statistics().updatedColumns == 0);
}

template <class Solver>
void copiesAndStreams() {
  const Matrix A = grid(9, 7);
  Solver solver(A);
  Solver copy = solver;
  copy.factorize(2 * A);
  CHECK(solves(solver, A) && solves(copy, 2 * A));
  solver = copy;
  std::stringstream stream;
  CHECK(solver.save(stream) == Eigen::Success && Solver().save(stream) == Eigen::InvalidInput);
  Solver loaded;
  CHECK(solves(loaded.load(stream), 2 * A) && Vector(loaded.solve(ramp(63))) == Vector(copy.solve(ramp(63))));
  CHECK(loaded.load(stream).info() == Eigen::InvalidInput && !loaded.lastErrorMessage().empty());
}

inline void changingPatterns() {
  const Matrix A = grid(60, 60);
  const Matrix w = springOf(3600, 5, 8);
  const Matrix next = A + Matrix(w * w.transpose());
  LLT solver;
  CHECK(!solver.options().reuseOrdering);
  solver.options().reuseOrdering = true;
  CHECK(!solver.compute(A).statistics().orderingReused);
  CHECK(solves(solver.compute(next), next) && solver.statistics().orderingReused);
}

inline void mixedPrecision() {
  const Matrix A = grid(20, 20);
  LLT solver;
  CHECK(!solver.options().mixedPrecision);
  solver.options().mixedPrecision = true;
  CHECK(solves(solver.compute(A), A) && solver.statistics().singlePrecision);
  CHECK(near(solver.logDeterminant(), gridEigenvalues(20, 20).array().log().sum()));
  CHECK(solves(solver.compute(1e200 * A), 1e200 * A) && !solver.statistics().singlePrecision);
}

}  // namespace released

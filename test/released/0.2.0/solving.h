// SPDX-License-Identifier: MPL-2.0
// Written against release 0.2.0, and never edited: reports, singular systems, the inverse and the views.
#pragma once

#include "../0.1.0/support.h"

namespace released {

inline void reportsAndTargets() {
  const Matrix A = grid(5, 4) - 3.1 * Dense::Identity(20, 20).sparseView();
  LDLT solver(A);
  Eigen::DagSolveReport report;
  CHECK(!report.converged && report.steps == 0 && std::isinf(report.backwardError));
  CHECK(agree(solver.solveWithReport(Vector(A * ramp(20)), report), ramp(20)));
  CHECK(report.converged && report.backwardError < 1e-14 && solver.options().refinementTarget == 0);
  solver.options().refinementTarget = 1e-3;
  solver.solveWithReport(ramp(20), report);
  CHECK(report.converged && report.steps == 0);
  CHECK(Eigen::DagPivoting::Never == Eigen::DagPivoting::None && solver.statistics().doubtfulPivots == 0);
}

inline void singularSystems() {
  // The second constraint is a tenth of the first.
  const Matrix A = fromRows({{3, 0, 1, 0.1}, {0, 7, 0.7, 0.07}, {1, 0.7, 0, 0}, {0.1, 0.07, 0, 0}});
  LDLT solver;
  CHECK(solver.setAllowSingular(false).compute(A).info() == Eigen::NumericalIssue && solver.failedColumn() >= 0);
  CHECK(solver.setAllowSingular(true).compute(A).rank() == 3 && solver.statistics().doubtfulPivots == 1);
  const Dense motions = solver.nullSpace();
  CHECK(motions.cols() == 1 && near(motions.norm(), 1) && agree(A * motions, Vector::Zero(4)));
  const Vector b = A * ramp(4);
  CHECK(agree(A * Vector(solver.solve(b)), b) && solver.info() == Eigen::Success);
  CHECK(LDLT(fromRows({{1, -1}, {-1, 1}})).info() == Eigen::NumericalIssue);
}

inline void inverseBlocks() {
  const LLT solver(fromRows({{2, -1, 0}, {-1, 2, -1}, {0, -1, 2}}));
  CHECK(agree(4 * solver.inverseBlock({0, 2}, {0, 1}), fromRows({{3, 2}, {1, 2}})));
  CHECK(near(solver.inverseBlock(Eigen::VectorXi::Ones(1), std::vector<long>{1})(0, 0), 1));
  CHECK(solver.inverseBlock({3}, {0}).hasNaN() && solver.info() == Eigen::InvalidInput);
}

inline void eitherMode() {
  const Matrix A = grid(4, 3);
  Eigen::DagCholesky<Matrix> solver(A);
  CHECK(solves(solver, A) && near(solver.vectorD().prod(), gridEigenvalues(4, 3).prod()));
  solver.setMode(Eigen::SimplicialCholeskyLLT).compute(A);
  CHECK(solves(solver, A) && solver.vectorD().size() == 0);
  CHECK(near(std::pow(solver.rawMatrix().diagonal().prod(), 2), solver.determinant()));
}

inline void views() {
  const Matrix A = grid(6, 5);
  LLT solver(A);
  const auto view = solver.matrixL();
  const LLT::MatrixL named = solver.matrixL();
  const Eigen::TriangularView<const Matrix, Eigen::Lower> plain = solver.matrixL();
  const Dense before = Matrix(view);
  solver.factorize(4 * A);
  CHECK(agree(Matrix(view), 2 * before) && agree(Matrix(named), 2 * before) && agree(Matrix(plain), 2 * before));

  LLT other(A);
  const LLT::MatrixL kept = other.matrixL();
  Matrix w(30, 1);
  w.insert(4, 0) = 1;
  const Dense lower = Matrix((other.rankUpdate(w, 3), kept));
  CHECK(agree(other.permutationPinv() * (lower * lower.transpose()) * other.permutationP(),
              A + 3 * Matrix(w * w.transpose())));
}

}  // namespace released

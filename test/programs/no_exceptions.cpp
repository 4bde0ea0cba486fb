// SPDX-License-Identifier: MPL-2.0
// Without exceptions, whatever would be thrown is reported through info().
#include <Eigen/DagCholesky>

#include "expect.h"

using Eigen::MatrixXd;
using Sparse = Eigen::SparseMatrix<double>;

int main() {
  const Sparse matrix = (MatrixXd(3, 3) << 4, 1, 0, 1, 3, 1, 0, 1, 2).finished().sparseView();
  const Eigen::VectorXd b = matrix * Eigen::VectorXd::Ones(3);
  Eigen::DagLDLT<Sparse> solver;
  solver.options().memoryLimit = 1;
  EXPECT(solver.compute(matrix).info() == Eigen::NumericalIssue);
  EXPECT(solver.lastErrorMessage().find("bytes") != std::string::npos);
  solver.options().memoryLimit = 0;
  EXPECT(Eigen::VectorXd(solver.compute(matrix).solve(b)).isOnes(1e-14) && solver.info() == Eigen::Success);

  // The second factor does not fit.
  solver.rankUpdate(matrix.col(0), 1);
  solver.options().memoryLimit = 1;
  EXPECT(solver.inverseDiagonal().hasNaN() && solver.info() == Eigen::NumericalIssue);
  solver.options().memoryLimit = 0;

  solver.setSchurVariables({0}).compute(matrix);
  EXPECT(solver.vectorD().hasNaN() && solver.info() == Eigen::InvalidInput);
  EXPECT(Eigen::VectorXd(solver.solve(b)).isOnes(1e-14) && solver.info() == Eigen::Success);
  EXPECT(solver.solveForward(b).hasNaN() && solver.info() == Eigen::InvalidInput);

  solver.setSchurVariables({}).compute((MatrixXd(2, 2) << 0, 1, 1, 0).finished().sparseView());
  EXPECT(solver.matrixL().nestedExpression().coeffs().hasNaN() && solver.info() == Eigen::InvalidInput);
  EXPECT(solver.lastErrorMessage().find("2x2") != std::string::npos);

  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  Eigen::DagOrdering<int>()(Sparse(3, 2), order);
  return EXPECT(order.indices() == Eigen::VectorXi::LinSpaced(3, 0, 2));
}

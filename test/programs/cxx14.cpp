// SPDX-License-Identifier: MPL-2.0
// What compiles with Eigen's simplicial solvers in C++14, after the macros of the system headers.
#include "system_macros.h"

#include <Eigen/DagCholesky>

#include "expect.h"

static_assert(__cplusplus < 201703L, "this program must be compiled as C++14");

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using Sparse = Eigen::SparseMatrix<double>;

/// A subclass that reads what Eigen's solvers keep.
template <class Solver>
struct Inquisitive : Solver {
  bool isUsable() const { return this->m_analysisIsOk && this->m_factorizationIsOk && this->m_info == Eigen::Success; }
  double shift() const { return this->m_shiftOffset; }
};

void complexRightHandSides(const Sparse& matrix) {
  const Eigen::DagLDLT<Sparse> solver(matrix);
  const Eigen::MatrixXcd x = Eigen::MatrixXcd::Random(3, 2);
  Eigen::MatrixXcd b = matrix * x;
  EXPECT(Eigen::VectorXcd(solver.solve(b.col(1))).isApprox(x.col(1), 1e-14));
  EXPECT(solver.solveBackward(solver.solveForward(b)).isApprox(x, 1e-14));
  const Eigen::SparseMatrix<std::complex<double>> sparse = b.sparseView();
  const Eigen::SparseMatrix<std::complex<double>> sparseSolution = solver.solve(sparse);
  EXPECT(Eigen::MatrixXcd(sparseSolution).isApprox(x, 1e-14));
  b = solver.solve(b);
  EXPECT(b.isApprox(x, 1e-14));
}

template <class Scalar>
void eitherMode(const Eigen::SparseMatrix<Scalar>& matrix) {
  using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
  using Typed = Eigen::SparseMatrix<Scalar>;
  Eigen::DagCholesky<Typed, Eigen::Lower, Eigen::NaturalOrdering<int>> ours(matrix);
  Eigen::SimplicialCholesky<Typed, Eigen::Lower, Eigen::NaturalOrdering<int>> theirs;
  for (const auto mode : {Eigen::SimplicialCholeskyLDLT, Eigen::SimplicialCholeskyLLT, Eigen::SimplicialCholeskyLDLT}) {
    ours.setMode(mode).factorize(matrix);
    theirs.setMode(mode).compute(matrix);
    EXPECT(ours.rawMatrix().isApprox(theirs.rawMatrix(), 1e-14));
    EXPECT(ours.vectorD().size() == theirs.vectorD().size() && ours.vectorD().isApprox(theirs.vectorD(), 1e-14));
    EXPECT(std::abs(ours.determinant() - theirs.determinant()) < 1e-13);
    const auto copy = ours;
    EXPECT(Vector(copy.solve(Vector::Ones(3))).isApprox(Vector(theirs.solve(Vector::Ones(3))), 1e-14));
  }
  EXPECT(ours.setMode(Eigen::SimplicialCholeskyLLT).compute(-matrix).info() == Eigen::NumericalIssue);
}

void aSplitPivot() {
  const MatrixXd dense = (MatrixXd(2, 2) << 1e-6, 1, 1, -1e-6).finished();
  const Eigen::DagLDLT<Sparse> solver(dense.sparseView());
  const MatrixXd lower = Sparse(solver.matrixL());
  EXPECT(solver.statistics().twoByTwoPivots == 1);
  EXPECT(
      (solver.permutationPinv() * (lower * solver.vectorD().asDiagonal() * lower.transpose()) * solver.permutationP())
          .isApprox(dense, 1e-9));
  EXPECT(std::abs(solver.vectorD().prod() + 1 + 1e-12) < 1e-15);
  EXPECT(VectorXd(solver.solve(dense * VectorXd::Ones(2))).isOnes(1e-15));
  EXPECT(solver.solveForward(VectorXd::Ones(2)).isApprox(VectorXd(solver.matrixL().solve(VectorXd::Ones(2))), 1e-12));
}

void theOtherMembers(const Sparse& matrix) {
  Inquisitive<Eigen::DagLDLT<Sparse>> solver;
  EXPECT(!solver.isUsable());
  solver.setPivoting(Eigen::DagPivoting::Never).setShift(1).compute(matrix);
  EXPECT(solver.isUsable() && solver.shift() == 1);
  std::stringstream stream;
  solver.rankUpdate(matrix.leftCols(1)).save(stream);
  Eigen::DagSolveReport report;
  EXPECT(solver.load(stream).solveWithReport(VectorXd::Ones(3), report).allFinite() && report.converged);
  EXPECT(solver.inverseBlock(Eigen::VectorXi::LinSpaced(3, 0, 2), {0, 1, 2})
             .isApprox(MatrixXd(solver.selectedInverse()), 0.2));
  EXPECT(solver.nullSpace().cols() == 0 && solver.logDeterminant() > 0 && solver.matrixU().rows() == 3);
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape): an exception fails the test.
  const Sparse matrix = (MatrixXd(3, 3) << 4, 1, 0, 1, 3, 1, 0, 1, 2).finished().sparseView();
  complexRightHandSides(matrix);
  eitherMode(matrix);
  eitherMode<long double>(matrix.cast<long double>());
  aSplitPivot();
  theOtherMembers(matrix);
  return EXPECT(true);
}

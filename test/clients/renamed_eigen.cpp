// SPDX-License-Identifier: MPL-2.0
// A program that carries Eigen under another name and path, as G+Smo does.
#define Eigen ownEigen
#include <ownEigen/Sparse>
#undef Eigen
#undef eigen_assert

#define Eigen ownEigen
#include <Eigen/DagCholesky>
#undef Eigen

#if !EIGEN_DAGCHOLESKY_VERSION_AT_LEAST(0, 3, 0) || !EIGEN_DAGCHOLESKY_VERSION_AT_LEAST(0, 2, 9) || \
    EIGEN_DAGCHOLESKY_VERSION_AT_LEAST(99, 0, 0)
#error "the version compares wrongly"
#endif

int main() {  // NOLINT(bugprone-exception-escape): an exception fails the test.
  using Matrix = ownEigen::SparseMatrix<double>;
  const Matrix matrix = ownEigen::MatrixXd{{0, 2}, {2, 1}}.sparseView();
  ownEigen::DagLDLT<Matrix> solver;
  solver.setPivoting(ownEigen::DagPivoting::Threshold).options().ordering = ownEigen::DagOrderingMethod::Natural;
  ownEigen::DagSolveReport report;
  const ownEigen::VectorXd x = solver.compute(matrix).solveWithReport(ownEigen::Vector2d(4, 4), report);
  return (x - ownEigen::Vector2d(1, 2)).norm() < 1e-15 && report.converged && solver.inertia().negative == 1 ? 0 : 1;
}

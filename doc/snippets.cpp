// SPDX-License-Identifier: MPL-2.0
// The snippets of the manual and of the reference, with a check of each.
#include <Eigen/DagCholesky>
#include <Eigen/Dense>
#include <iostream>

namespace {

using Matrix = Eigen::SparseMatrix<double>;

void require(bool holds, const char* snippet) {
  if (!holds) throw std::runtime_error(std::string("the snippet '") + snippet + "' gives a wrong result");
}

bool solves(const Matrix& A, const Eigen::VectorXd& x, const Eigen::VectorXd& b) { return (A * x - b).norm() < 1e-12; }

void basics(const Matrix& A, const Eigen::VectorXd& b) {
  {
    //! [llt]
    Eigen::DagLLT<Eigen::SparseMatrix<double>> solver(A);  // was Eigen::SimplicialLLT
    Eigen::VectorXd x = solver.solve(b);
    //! [llt]
    require(solves(A, x, b), "llt");
  }
  {
    //! [reuse]
    Eigen::DagLLT<Matrix> solver;
    solver.analyzePattern(A);
    for (const double stiffness : {1.0, 2.0, 4.0}) solver.factorize(stiffness * A);
    //! [reuse]
    require(solves(4 * A, solver.solve(b), b), "reuse");
  }
  {
    //! [options]
    Eigen::DagLLT<Matrix> solver;
    solver.options().manyFactorizations = true;
    solver.options().memoryLimit = 8'000'000'000;
    solver.setNumThreads(4).compute(A);
    std::cout << solver.statistics().factorNonZeros << " entries in L\n";
    //! [options]
    require(solves(A, solver.solve(b), b), "options");
  }
  {
    //! [failure]
    Eigen::DagLLT<Matrix> solver(-A);
    if (solver.info() != Eigen::Success) std::cout << solver.lastErrorMessage() << "\n";
    //! [failure]
    require(solver.failedColumn() >= 0, "failure");
  }
  {
    //! [permutation]
    Eigen::PermutationMatrix<Eigen::Dynamic> P(A.rows());
    P.setIdentity();
    P.indices().reverseInPlace();
    Eigen::DagLLT<Matrix> solver;
    solver.setPermutation(P).compute(A);
    //! [permutation]
    require(solver.permutationP().indices() == P.indices(), "permutation");
  }
  {
    //! [ordering]
    Eigen::SimplicialLDLT<Matrix, Eigen::Lower, Eigen::DagOrdering<int>> simplicial(A);
    //! [ordering]
    require(solves(A, simplicial.solve(b), b), "ordering");
  }
}

void indefinite(const Matrix& K, const Eigen::VectorXd& b) {
  {
    //! [ldlt]
    Eigen::DagLDLT<Matrix> solver(K);
    Eigen::VectorXd x = solver.solve(b);
    Eigen::Index negativeEigenvalues = solver.inertia().negative;
    //! [ldlt]
    require(solves(K, x, b) && negativeEigenvalues == K.rows() / 2, "ldlt");
  }
  {
    //! [pivoting]
    Eigen::DagLDLT<Matrix> solver;
    solver.setPivoting(Eigen::DagPivoting::Threshold).compute(K);
    Matrix L = solver.matrixL();
    Matrix permuted = L * solver.matrixD() * L.transpose();  // P K P^-1
    //! [pivoting]
    require((solver.permutationPinv() * permuted * solver.permutationP() - K).norm() < 1e-12, "pivoting");
  }
  {
    const Matrix S = K.topLeftCorner(5, 5);
    //! [singular]
    Eigen::DagLDLT<Matrix> solver;
    solver.setAllowSingular(true).compute(S);
    Eigen::Index nullity = S.rows() - solver.rank();
    //! [singular]
    require(nullity == 1, "singular");
  }
}

void features(Matrix A, const Eigen::VectorXd& b) {
  Eigen::DagLLT<Matrix> solver(A);
  {
    //! [halves]
    Eigen::VectorXd y = solver.solveForward(b);  // y.squaredNorm() is b^T A^-1 b
    Eigen::VectorXd x = solver.solveBackward(y);
    //! [halves]
    require(solves(A, x, b) && std::abs(y.squaredNorm() - b.dot(x)) < 1e-12, "halves");
  }
  {
    //! [inverse]
    Eigen::VectorXd variances = solver.inverseDiagonal();
    Matrix covariances = solver.selectedInverse();
    bool nearlySingular = solver.rcond() < 1e-14;
    //! [inverse]
    require(std::abs(covariances.cwiseProduct(A).sum() - 8) < 1e-12 && variances.minCoeff() > 0 && !nearlySingular,
            "inverse");
  }
  //! [changed]
  A.coeffRef(3, 3) += 0.5;
  solver.factorizeChanged(A);
  //! [changed]
  require(solves(A, solver.solve(b), b), "changed");
  //! [schur]
  solver.setSchurVariables({0, 7}).compute(A);
  Eigen::MatrixXd S = solver.schurComplement();
  Eigen::VectorXd onInterface = S.llt().solve(solver.condense(b));
  Eigen::VectorXd x = solver.expand(b, onInterface);
  //! [schur]
  require(solves(A, x, b), "schur");
}

}  // namespace

int main() {
  try {
    Eigen::MatrixXd neighbours = Eigen::MatrixXd::Zero(8, 8);
    neighbours.diagonal(1).setOnes();
    neighbours.diagonal(-1).setOnes();
    const Matrix definite = (4 * Eigen::MatrixXd::Identity(8, 8) - neighbours).sparseView();
    const Eigen::VectorXd b = Eigen::VectorXd::LinSpaced(8, 0, 1);
    basics(definite, b);
    indefinite(neighbours.sparseView(), b);
    features(definite, b);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}

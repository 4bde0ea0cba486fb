// SPDX-License-Identifier: MPL-2.0
// The snippets of the manual and of the reference, with a check of each.
#include <Eigen/DagCholesky>
#include <Eigen/Dense>
#include <Eigen/IterativeLinearSolvers>
#include <iostream>
#include <sstream>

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
    Eigen::MatrixXd motions = solver.nullSpace();
    //! [singular]
    require(nullity == 1 && (S * motions).norm() < 1e-14, "singular");
    const Eigen::VectorXd f = b.head(5);
    //! [pseudo]
    Eigen::VectorXd shortest = solver.solveMinimumNorm(f);
    Eigen::VectorXd variances = solver.pseudoInverseDiagonal();
    double logarithm = solver.logAbsPseudoDeterminant();
    //! [pseudo]
    // The eigenvalues are 0, +-1 and +-sqrt(3).
    require((S * (S * shortest - f)).norm() < 1e-14 && (motions.transpose() * shortest).norm() < 1e-14 &&
                variances.norm() < 1e-14 && std::abs(logarithm - std::log(3.0)) < 1e-14,
            "pseudo");
  }
  {
    const Eigen::DagLDLT<Matrix> solver(K);
    //! [report]
    Eigen::DagSolveReport report;
    Eigen::VectorXd x = solver.solveWithReport(b, report);
    if (!report.converged) std::cout << report.backwardError << " after " << report.steps << " steps\n";
    //! [report]
    require(report.converged && solves(K, x, b), "report");
  }
}

void features(Matrix A, const Eigen::VectorXd& b) {
  {
    const Eigen::DagLLT<Matrix> solver(A);
    const Matrix J = A.topRows(2);
    //! [product]
    Eigen::MatrixXd compliance = solver.inverseProduct(J);
    //! [product]
    require((compliance - Eigen::MatrixXd(A).topLeftCorner(2, 2)).norm() < 1e-14, "product");
  }
  {
    const Matrix before = A;
    //! [preconditioner]
    Eigen::ConjugateGradient<Matrix, Eigen::Lower, Eigen::DagLLT<Matrix>> cg(A);
    A.diagonal() *= 1.1;  // cg refers to A, and keeps the old factor
    Eigen::VectorXd x = cg.solve(b);
    //! [preconditioner]
    require(solves(A, x, b) && cg.iterations() > 1, "preconditioner");
    A = before;
  }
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
  {
    //! [block]
    Eigen::MatrixXd covariance = solver.inverseBlock({3, 4, 5}, {3, 4, 5});
    //! [block]
    require(std::abs(covariance(0, 0) - solver.inverseDiagonal()[3]) < 1e-14, "block");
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

void sequences(const Matrix& A, const Eigen::VectorXd& b) {
  Eigen::DagLLT<Matrix> solver(A);
  {
    //! [copy]
    Eigen::DagLLT<Matrix> other = solver;
    other.factorize(2 * A);
    //! [copy]
    require(solves(A, solver.solve(b), b) && solves(2 * A, other.solve(b), b), "copy");
  }
  {
    std::stringstream file;
    //! [save]
    if (solver.save(file) != Eigen::Success) std::cout << "not saved\n";
    Eigen::DagLLT<Matrix> tomorrow;
    if (tomorrow.load(file).info() != Eigen::Success) std::cout << tomorrow.lastErrorMessage() << "\n";
    //! [save]
    require(solves(A, tomorrow.solve(b), b), "save");
  }
  //! [update]
  Matrix spring(A.rows(), 1);
  spring.insert(2, 0) = 1;
  spring.insert(7, 0) = -1;
  solver.rankUpdate(spring, 50);
  //! [update]
  require(solves(A + 50 * Matrix(spring * spring.transpose()), solver.solve(b), b), "update");
  //! [mixed]
  solver.options().mixedPrecision = true;
  bool fellBack = !solver.compute(A).statistics().singlePrecision;
  //! [mixed]
  require(!fellBack && solves(A, solver.solve(b), b), "mixed");
  //! [low rank]
  solver.options().lowRank = true;
  bool isCompressed = solver.compute(A).statistics().lowRank;
  //! [low rank]
  require(!isCompressed && solves(A, solver.solve(b), b), "low rank");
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
    sequences(definite, b);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}

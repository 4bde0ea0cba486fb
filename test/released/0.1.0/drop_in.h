// SPDX-License-Identifier: MPL-2.0
// Written against release 0.1.0, and never edited: what the classes share with Eigen's simplicial solvers.
#pragma once

#include <sstream>
#include <type_traits>

#include "support.h"

namespace released {

template <class Solver>
constexpr bool hasThePublicTypes() {
  using std::is_base_of_v, std::is_same_v;
  return is_same_v<typename Solver::MatrixType, Matrix> && is_same_v<typename Solver::Scalar, double> &&
         is_same_v<typename Solver::RealScalar, double> && is_same_v<typename Solver::StorageIndex, int> &&
         is_same_v<typename Solver::OrderingType, Eigen::DagOrdering<int>> &&
         is_same_v<typename Solver::CholMatrixType, Matrix> &&
         is_same_v<typename Solver::ConstCholMatrixPtr, const Matrix*> &&
         is_same_v<typename Solver::VectorType, Vector> && is_same_v<typename Solver::VectorI, Eigen::VectorXi> &&
         is_same_v<typename Solver::PermutationType, Eigen::PermutationMatrix<Eigen::Dynamic>> &&
         is_same_v<typename Solver::DenseMatrixType, Dense> &&
         is_same_v<typename Solver::template Solution<Vector>, Vector> &&
         is_same_v<typename Solver::Traits::MatrixL, typename Solver::MatrixL> &&
         is_same_v<typename Solver::Traits::MatrixU, typename Solver::MatrixU> && Solver::Traits::Hermitian &&
         static_cast<int>(Solver::UpLo) == Eigen::Lower && Solver::ColsAtCompileTime == Eigen::Dynamic &&
         Solver::MaxColsAtCompileTime == Eigen::Dynamic && is_base_of_v<typename Solver::Base, Solver> &&
         is_base_of_v<Eigen::DagCholeskyBase<Solver>, Solver> && is_base_of_v<Eigen::DagSolving<Solver>, Solver> &&
         is_base_of_v<Eigen::DagSolverCore<Solver>, Solver> && is_base_of_v<Eigen::SparseSolverBase<Solver>, Solver>;
}
static_assert(hasThePublicTypes<LLT>() && !LLT::Traits::WithDiagonal);
static_assert(hasThePublicTypes<LDLT>() && LDLT::Traits::WithDiagonal);
static_assert(std::is_base_of_v<Eigen::DagLDLTBase<LDLT>, LDLT>);

/// P A P^-1.
template <class Solver>
Dense permuted(const Solver& solver, const Matrix& matrix) {
  return solver.permutationP() * Dense(matrix) * solver.permutationPinv();
}

template <class Solver>
void dropInMembers() {
  const Matrix A = grid(4, 3);
  const Dense identity = Dense::Identity(12, 12);
  Solver solver;
  // Bindings take the members' addresses, so these are neither templates nor overloaded.
  const auto analyzePattern = &Solver::analyzePattern;
  const auto factorize = &Solver::factorize;
  const auto compute = &Solver::compute;
  (solver.*analyzePattern)(A);
  CHECK(solver.info() == Eigen::Success && solver.rows() == 12 && solver.cols() == 12);
  (solver.*factorize)(A);
  CHECK(solves(solver, A) && solver.lastErrorMessage().empty() && solver.failedColumn() == -1);
  CHECK(&(solver.*compute)(A) == &solver && near(solver.determinant(), gridEigenvalues(4, 3).prod()));

  const typename Solver::MatrixL L = solver.matrixL();
  const typename Solver::MatrixU U = solver.matrixU();
  Vector x = solver.permutationP() * Vector(A * ramp(12));
  L.solveInPlace(x);
  if constexpr (Solver::Traits::WithDiagonal) x = x.cwiseQuotient(solver.vectorD());
  CHECK(agree(Vector(solver.permutationPinv() * Vector(U.solve(x))), ramp(12)));
  CHECK(L.nestedExpression().isCompressed());

  Dense columns = A;
  columns = solver.solve(columns);
  CHECK(agree(columns, identity) && agree(Dense(Matrix(solver.solve(A))), identity));

  std::ostringstream memory;
  solver.dumpMemory(memory);
  CHECK(memory.str().find("TOTAL") != std::string::npos);

  solver.setShift(1, 2).factorize(A);
  CHECK(near(solver.determinant(), (gridEigenvalues(4, 3).array() + 5).prod()));
  solver.setShift(0).factorize(grid(3, 4));
  CHECK(solves(solver, grid(3, 4)));

  std::vector<Solver> moved;
  moved.push_back(std::move(solver));
  CHECK(solves(moved[0], grid(3, 4)));
  moved[0] = Solver(A);
  CHECK(solves(moved[0], A));
}

inline void failuresAreReported() {
  const Matrix A = grid(4, 3);
  LLT solver;
  solver.factorize(A);
  CHECK(solver.info() == Eigen::InvalidInput && solver.compute(Matrix(2, 3)).info() == Eigen::InvalidInput);
  Matrix indefinite = A;
  indefinite.coeffRef(7, 7) = -1;
  CHECK(solver.compute(indefinite).info() == Eigen::NumericalIssue && solver.failedColumn() == 7);
  CHECK(!solver.lastErrorMessage().empty() && Vector(solver.solve(ramp(12))).array().isNaN().all());
  CHECK(Vector(solver.compute(A).solve(ramp(5))).array().isNaN().all() && solver.info() == Eigen::InvalidInput);
  CHECK(solves(solver.compute(A), A) && solver.compute(Matrix(0, 0)).info() == Eigen::Success);
}

/// Orders for itself, as g2o does.
struct Preordered : LLT {
  void analyzeReversed(const Matrix& matrix) {
    m_Pinv.setIdentity(matrix.rows());
    m_Pinv.indices().reverseInPlace();
    m_P = m_Pinv.inverse();
    Matrix upper(matrix.rows(), matrix.cols());
    upper.selfadjointView<Eigen::Upper>() = matrix.selfadjointView<UpLo>().twistedBy(m_P);
    analyzePattern_preordered(upper, false);
  }
};

inline void aSubclassOrders() {
  const Matrix A = grid(4, 3);
  Preordered solver;
  solver.analyzeReversed(A);
  solver.factorize(A);
  CHECK(solves(solver, A) && solver.permutationP().indices() == Eigen::VectorXi::LinSpaced(12, 11, 0));
  const Dense L = solver.matrixL().nestedExpression();
  CHECK(agree(L.lazyProduct(L.transpose()), permuted(solver, A)));
}

/// Solves a 2 x 2 system whose solution is (1, 2), from the triangle that `Solver` reads.
template <class Solver>
void solvesTwoByTwo(typename Solver::Scalar above, typename Solver::Scalar below) {
  using Scalar = typename Solver::Scalar;
  const bool upper = static_cast<int>(Solver::UpLo) == Eigen::Upper;
  const Scalar unread(99);
  const Solver solver(
      fromRows<typename Solver::MatrixType>({{4, upper ? above : unread}, {upper ? unread : below, 5}}));
  typename Solver::VectorType x(2);
  x << Scalar(4) + Scalar(2) * above, below + Scalar(10);
  x = solver.solve(x);
  const auto tolerance = 100 * Eigen::NumTraits<Scalar>::epsilon();
  CHECK(solver.info() == Eigen::Success && std::abs(x[0] - Scalar(1)) + std::abs(x[1] - Scalar(2)) < tolerance);
  CHECK(std::abs(solver.determinant() / (Scalar(20) - above * below) - Scalar(1)) < tolerance);
}

inline void otherClassesAndParameters() {
  using Eigen::SparseMatrix;
  using Wide = SparseMatrix<float, Eigen::RowMajor, std::ptrdiff_t>;
  solvesTwoByTwo<Eigen::DagLLT<Wide, Eigen::Upper, Eigen::AMDOrdering<std::ptrdiff_t>>>(2, 2);
  solvesTwoByTwo<Eigen::DagLDLT<SparseMatrix<long double>>>(2, 2);
  solvesTwoByTwo<Eigen::DagLDLT<SparseMatrix<std::complex<float>>>>({1, -2}, {1, 2});
  solvesTwoByTwo<Eigen::DagNonHermitianLLT<SparseMatrix<Complex>>>({1, 2}, {1, 2});
  solvesTwoByTwo<Eigen::DagNonHermitianLDLT<SparseMatrix<Complex>>>({1, 2}, {1, 2});

  const Eigen::DagLLT<Matrix, Eigen::Lower, Eigen::NaturalOrdering<int>> natural(fromRows({{4, 2}, {2, 5}}));
  CHECK(natural.permutationP().size() == 0);
  CHECK(agree(Dense(natural.matrixL().nestedExpression()), Dense(fromRows({{2, 0}, {1, 2}}))));
}

}  // namespace released

// SPDX-License-Identifier: MPL-2.0
#include "support/examples.h"
#include "support/seeded.h"

using namespace dagchol::test;
using Eigen::MatrixXd;

namespace {

/// The message, or nothing if the matrix is accepted.
template <class Solver>
std::string objection(const typename Solver::MatrixType& matrix) {
  Solver solver;
  solver.options().checkSymmetry = true;
  return solver.compute(matrix).info() == Eigen::InvalidInput ? solver.lastErrorMessage() : "";
}

bool names(const std::string& message, const char* part) { return message.find(part) != std::string::npos; }

using Ldlt = Eigen::DagLDLT<Matrix>;

}  // namespace

BOOST_AUTO_TEST_SUITE(symmetry)

BOOST_AUTO_TEST_CASE(a_row_that_is_cleared_without_its_column_is_named) {
  Matrix matrix = MatrixXd{{1, 0}, {-1, 2}}.sparseView();
  // Without the stored zero, this is the lower triangle of a symmetric matrix.
  BOOST_TEST(objection<Ldlt>(matrix).empty());
  matrix.coeffRef(0, 1) = 0;
  BOOST_TEST(Ldlt(matrix).info() == Eigen::Success);
  BOOST_TEST(names(objection<Ldlt>(matrix), "(1, 0) and (0, 1), the one that is read is -1 and the other 0"));
  BOOST_TEST(names(objection<Eigen::DagLLT<Eigen::SparseMatrix<double, Eigen::RowMajor>, Eigen::Upper>>(matrix),
                   "read is 0 and the other -1"));
  BOOST_TEST(names(objection<Eigen::DagLDLT<Eigen::SparseMatrix<long double>>>(matrix.cast<long double>()), "(1, 0)"));

  Matrix chain = tridiagonal(50, -1, 2);
  chain.prune([](Eigen::Index row, Eigen::Index col, double) { return row != 49 || col == 49; });
  BOOST_TEST(names(objection<Ldlt>(chain), "(49, 48)"));
}

BOOST_AUTO_TEST_CASE(rounding_passes_and_more_does_not_in_any_units) {
  Random random(1);
  for (const Spectrum spectrum : {Spectrum::Definite, Spectrum::Indefinite, Spectrum::ZeroDiagonal}) {
    MatrixXd matrix = randomMatrix<double>(random, 40, spectrum);
    matrix(39, 0) = matrix(0, 39) = 0;
    matrix(3, 2) = matrix(2, 3) = 1;
    const Eigen::VectorXd units = (18 * random.dense<double>(40, 1)).array().exp();
    const auto scaled = [&] { return Matrix(MatrixXd(units.asDiagonal() * matrix * units.asDiagonal()).sparseView()); };
    matrix(0, 39) = 1e-19;
    BOOST_TEST(objection<Ldlt>(scaled()).empty());
    matrix(2, 3) += 1e-9;
    BOOST_TEST(names(objection<Ldlt>(scaled()), "(3, 2)"));
    matrix(2, 3) = std::nan("");
    BOOST_TEST(names(objection<Ldlt>(scaled()), "(3, 2)"));
  }
}

BOOST_AUTO_TEST_CASE(each_complex_class_checks_its_own_symmetry) {
  using Sparse = Eigen::SparseMatrix<Complex>;
  const Sparse symmetric = Eigen::MatrixXcd{{4, Complex(0, 1)}, {Complex(0, 1), 4}}.sparseView();
  const Sparse hermitian = Eigen::MatrixXcd{{4, Complex(0, 1)}, {Complex(0, -1), 4}}.sparseView();
  const Sparse damped = Eigen::MatrixXcd{{Complex(4, 1), 1}, {1, 4}}.sparseView();
  BOOST_TEST(names(objection<Eigen::DagLDLT<Sparse>>(symmetric), "not Hermitian"));
  BOOST_TEST(names(objection<Eigen::DagLDLT<Sparse>>(damped), "(0, 0) is 4+1i"));
  BOOST_TEST(objection<Eigen::DagLDLT<Sparse>>(hermitian).empty());
  BOOST_TEST(names(objection<Eigen::DagNonHermitianLDLT<Sparse>>(hermitian), "not symmetric"));
  BOOST_TEST(objection<Eigen::DagNonHermitianLDLT<Sparse>>(symmetric + damped).empty());
}

BOOST_AUTO_TEST_SUITE_END()

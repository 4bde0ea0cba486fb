// SPDX-License-Identifier: MPL-2.0
#include "support/examples.h"
#include "support/seeded.h"

using namespace dagchol::test;
using Eigen::MatrixXd;

BOOST_AUTO_TEST_SUITE(products)

// The model has small matrices in every state. These have many batches, and paths that part.
BOOST_AUTO_TEST_CASE(the_compliance_of_contacts_is_that_of_dense_solves) {
  for (const double shift : {0.0, -2.3}) {
    const Matrix lower = laplacian(40, 30, 3, shift);
    Random random(1);
    Eigen::SparseMatrix<double, Eigen::RowMajor> j(107, lower.rows());
    for (int row = 1; row < j.rows(); ++row) {
      for (int k = random.integer(1, 3); k > 0; --k) j.coeffRef(row, random.integer(0, 3599)) = random.real();
    }
    const MatrixXd x = Eigen::SimplicialLDLT<Matrix>(lower).solve(MatrixXd(j.transpose()));
    Eigen::DagLDLT<Matrix> solver(lower);
    const MatrixXd product = solver.setNumThreads(2).inverseProduct(j);
    BOOST_TEST(largest(product - j * x) < (shift == 0 ? 1e-14 : 1e-7));
    BOOST_TEST((product == product.transpose() && product.row(0).isZero(0)));
    BOOST_TEST(sameBits<double>(solver.setNumThreads(1).inverseProduct(j), product));
  }
}

BOOST_AUTO_TEST_CASE(a_j_of_the_wrong_width_is_refused) {
  const Eigen::DagLLT<Matrix> solver(tridiagonal(3, -1, 2));
  BOOST_TEST((solver.inverseProduct(Matrix(2, 4)).array().isNaN().all() && solver.info() == Eigen::InvalidInput));
  BOOST_TEST((solver.inverseProduct(Matrix(0, 3)).size() == 0 && solver.info() == Eigen::Success));
  BOOST_TEST(solver.inverseProduct(spring(3, 0, 2).transpose())(0, 0) == 1, boost::test_tools::tolerance(1e-15));
}

BOOST_AUTO_TEST_CASE(the_macros_have_the_version_of_the_package) {
  BOOST_TEST(std::to_string(EIGEN_DAGCHOLESKY_MAJOR_VERSION) + "." + std::to_string(EIGEN_DAGCHOLESKY_MINOR_VERSION) +
                 "." + std::to_string(EIGEN_DAGCHOLESKY_PATCH_VERSION) ==
             DAGCHOLESKY_VERSION);
}

BOOST_AUTO_TEST_SUITE_END()

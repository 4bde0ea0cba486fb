// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>

#include "model/search.h"
#include "model/subjects.h"

namespace dagchol::model {

using Complex = std::complex<double>;

BOOST_AUTO_TEST_SUITE(any_history)

BOOST_AUTO_TEST_CASE(hermitian_in_either_mode_by_rows) {
  search(SubjectOf<Eigen::DagCholesky<Eigen::SparseMatrix<Complex, Eigen::RowMajor>>>("hermitian"));
}

BOOST_AUTO_TEST_CASE(complex_symmetric) {
  search(SubjectOf<Eigen::DagNonHermitianLDLT<Eigen::SparseMatrix<Complex>>>("symmetric"));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::model

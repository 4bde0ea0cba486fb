// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>

#include "model/search.h"
#include "model/subjects.h"

namespace dagchol::model {

using Matrix = Eigen::SparseMatrix<double>;

BOOST_AUTO_TEST_SUITE(any_history)

BOOST_AUTO_TEST_CASE(llt) { search(SubjectOf<Eigen::DagLLT<Matrix>>("llt")); }

BOOST_AUTO_TEST_CASE(ldlt) { search(SubjectOf<Eigen::DagLDLT<Matrix>>("ldlt")); }

BOOST_AUTO_TEST_CASE(either_mode_in_the_natural_order) {
  search(SubjectOf<Eigen::DagCholesky<Matrix, Eigen::Upper, Eigen::NaturalOrdering<int>>>("either"));
}

BOOST_AUTO_TEST_CASE(ldlt_in_single_precision) {
  search(SubjectOf<Eigen::DagLDLT<Eigen::SparseMatrix<float>>>("float"));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::model

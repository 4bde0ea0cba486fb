// SPDX-License-Identifier: MPL-2.0
#include "properties/property_check.h"

using namespace dagchol::test;

BOOST_AUTO_TEST_SUITE(properties)

BOOST_AUTO_TEST_CASE(ldlt_in_float) { PropertyCheck<Eigen::DagLDLT<Eigen::SparseMatrix<float>>>::run(seeds(150)); }
BOOST_AUTO_TEST_CASE(ldlt_in_complex_float) {
  PropertyCheck<Eigen::DagLDLT<Eigen::SparseMatrix<std::complex<float>>>>::run(seeds(150));
}

BOOST_AUTO_TEST_SUITE_END()

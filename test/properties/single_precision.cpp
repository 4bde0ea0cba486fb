// SPDX-License-Identifier: MPL-2.0
#include "properties/accuracy_check.h"
#include "properties/property_check.h"
#include "properties/sequence_check.h"

using namespace dagchol::test;

BOOST_AUTO_TEST_SUITE(properties)

BOOST_AUTO_TEST_CASE(ldlt_in_float) { PropertyCheck<Eigen::DagLDLT<Eigen::SparseMatrix<float>>>::run(seeds(150)); }
BOOST_AUTO_TEST_CASE(ldlt_in_complex_float) {
  PropertyCheck<Eigen::DagLDLT<Eigen::SparseMatrix<std::complex<float>>>>::run(seeds(150));
}
BOOST_AUTO_TEST_CASE(accuracy_in_single_precision) {
  AccuracyCheck<Eigen::DagLDLT<Eigen::SparseMatrix<float>>>::run(seeds(100));
  AccuracyCheck<Eigen::DagLDLT<Eigen::SparseMatrix<std::complex<float>>>>::run(seeds(100));
}
BOOST_AUTO_TEST_CASE(sequences_in_single_precision) {
  SequenceCheck<Eigen::DagLDLT<Eigen::SparseMatrix<float>>>::run(seeds(40));
  SequenceCheck<Eigen::DagLDLT<Eigen::SparseMatrix<std::complex<float>>>>::run(seeds(40));
}

BOOST_AUTO_TEST_SUITE_END()

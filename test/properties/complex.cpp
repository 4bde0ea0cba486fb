// SPDX-License-Identifier: MPL-2.0
#include "properties/accuracy_check.h"
#include "properties/property_check.h"
#include "properties/sequence_check.h"

using namespace dagchol::test;
using Sparse = Eigen::SparseMatrix<Complex>;

BOOST_AUTO_TEST_SUITE(properties)

BOOST_AUTO_TEST_CASE(hermitian_llt) { PropertyCheck<Eigen::DagLLT<Sparse>>::run(seeds(60)); }
BOOST_AUTO_TEST_CASE(hermitian_ldlt) { PropertyCheck<Eigen::DagLDLT<Sparse>>::run(seeds(150)); }
BOOST_AUTO_TEST_CASE(complex_symmetric_llt) { PropertyCheck<Eigen::DagNonHermitianLLT<Sparse>>::run(seeds(60)); }
BOOST_AUTO_TEST_CASE(complex_symmetric_ldlt) { PropertyCheck<Eigen::DagNonHermitianLDLT<Sparse>>::run(seeds(150)); }
BOOST_AUTO_TEST_CASE(accuracy_in_complex_double) {
  AccuracyCheck<Eigen::DagLDLT<Sparse>>::run(seeds(100));
  AccuracyCheck<Eigen::DagNonHermitianLDLT<Sparse>>::run(seeds(100));
}
BOOST_AUTO_TEST_CASE(sequences_in_complex_double) {
  SequenceCheck<Eigen::DagLLT<Sparse>>::run(seeds(20));
  SequenceCheck<Eigen::DagLDLT<Sparse>>::run(seeds(40));
  SequenceCheck<Eigen::DagNonHermitianLLT<Sparse>>::run(seeds(20));
  SequenceCheck<Eigen::DagNonHermitianLDLT<Sparse>>::run(seeds(40));
}

BOOST_AUTO_TEST_SUITE_END()

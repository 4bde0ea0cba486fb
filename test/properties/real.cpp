// SPDX-License-Identifier: MPL-2.0
#include "properties/accuracy_check.h"
#include "properties/property_check.h"
#include "properties/sequence_check.h"

using namespace dagchol::test;

BOOST_AUTO_TEST_SUITE(properties)

BOOST_AUTO_TEST_CASE(llt_in_double) { PropertyCheck<Eigen::DagLLT<Matrix>>::run(seeds(150)); }
BOOST_AUTO_TEST_CASE(ldlt_in_double) { PropertyCheck<Eigen::DagLDLT<Matrix>>::run(seeds(400)); }
BOOST_AUTO_TEST_CASE(accuracy_in_double) { AccuracyCheck<Eigen::DagLDLT<Matrix>>::run(seeds(400)); }
BOOST_AUTO_TEST_CASE(sequences_in_double) {
  SequenceCheck<Eigen::DagLLT<Matrix>>::run(seeds(40));
  SequenceCheck<Eigen::DagLDLT<Matrix>>::run(seeds(100));
}

BOOST_AUTO_TEST_SUITE_END()

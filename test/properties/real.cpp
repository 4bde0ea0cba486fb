// SPDX-License-Identifier: MPL-2.0
#include "properties/property_check.h"

using namespace dagchol::test;

BOOST_AUTO_TEST_SUITE(properties)

BOOST_AUTO_TEST_CASE(llt_in_double) { PropertyCheck<Eigen::DagLLT<Matrix>>::run(seeds(150)); }
BOOST_AUTO_TEST_CASE(ldlt_in_double) { PropertyCheck<Eigen::DagLDLT<Matrix>>::run(seeds(400)); }

BOOST_AUTO_TEST_SUITE_END()

// SPDX-License-Identifier: MPL-2.0
#include "interface/generic_check.h"

using namespace dagchol::test;
using namespace Eigen;

BOOST_AUTO_TEST_SUITE(types)

BOOST_AUTO_TEST_CASE(default_parameters) { checkSolver<DagLLT<SparseMatrix<double>>>(); }
BOOST_AUTO_TEST_CASE(row_major_upper_with_wide_indices_and_eigens_amd) {
  checkSolver<DagLDLT<SparseMatrix<double, RowMajor, std::ptrdiff_t>, Upper, AMDOrdering<std::ptrdiff_t>>>();
}
BOOST_AUTO_TEST_CASE(float_upper_with_short_indices_in_natural_order) {
  checkSolver<DagLLT<SparseMatrix<float, ColMajor, short>, Upper, NaturalOrdering<short>>>();
}

BOOST_AUTO_TEST_SUITE_END()

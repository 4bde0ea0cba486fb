// SPDX-License-Identifier: MPL-2.0
#include "samples.h"

using namespace dagchol::cli;
using namespace dagchol::cli::samples;

namespace {

const std::string kTriplets = "1 1 4\n2 1 -1.5\n2 2 50\n3 2 0.25\n3 3 6\n";

}  // namespace

BOOST_AUTO_TEST_SUITE(files)
BOOST_AUTO_TEST_SUITE(plain_triplets)

BOOST_AUTO_TEST_CASE(every_spelling_gives_the_same_matrix_with_a_note) {
  const std::vector<std::string> spellings = {
      kTriplets,
      kTriplets + "1 2 -1.5\n2 3 0.25\n",
      kTriplets + "3 3 0\n",
      "3 3 6\n2 3 0.25\n2 2 50\n1 2 -1.5\n1 1 4\n",
      replaced(kTriplets, " ", ","),
      replaced(kTriplets, " ", "; ") + ";;\n",
      "\"" + replaced(replaced(kTriplets + "3 3 0", " ", "\",\""), "\n", "\"\n\"") + "\"",
      replaced(kTriplets, "\n", "\t% entry\r\n"),
      "row,col,value\n" + replaced(kTriplets, " ", ", "),
      "# name: A\n# type: sparse matrix\n" + kTriplets,
      replaced(kTriplets, "2 1 ", "2.0e+00 1.0e+00 ")};
  for (const std::string& text : spellings) {
    BOOST_CHECK_MESSAGE(givesTheSampleWithNote(text, "3 x 3 matrix, counting from 1"), text);
  }
  const std::string fromZero = "0 0 4\n1 0 -1.5\n1 1 50\n2 1 0.25\n2 2 6\n";
  BOOST_CHECK(givesTheSampleWithNote(fromZero, "counting from 0"));
  BOOST_CHECK(givesTheSampleWithNote("3 3 5\n" + fromZero, "line 1 is taken as rows, columns and entries"));
  BOOST_CHECK(givesTheSampleWithNote("3 3 5\n" + kTriplets, "line 1 is taken as rows, columns and entries"));
}

BOOST_AUTO_TEST_CASE(four_columns_are_complex_though_they_begin_like_harwell_boeing) {
  const SymmetricMatrix matrix = parse("1 1 4 0\n1 2 1 -2\n2 1 1 2\n");
  BOOST_CHECK((matrix.isComplex && matrix.isHermitian && matrix.values == Values{4, 0, 1, 2}));
}

BOOST_AUTO_TEST_CASE(what_is_ambiguous_is_named) {
  BOOST_CHECK(isRefused("3 3 6\n" + kTriplets, {"line 1:", "ambiguous", "5 follow"}));
  BOOST_CHECK(isRefused("3 3 4\n" + replaced(kTriplets, "3 3 6\n", ""), {"line 1:", "ambiguous"}));
  BOOST_CHECK(isRefused("3 3 5\n1 1 4\n2 1 -1.5\n", {"line 1:", "ambiguous"}));
  BOOST_CHECK(isRefused("4 1 0\n1 4 1\n0 1 4\n", {"ambiguous", "dense matrix"}));
  BOOST_CHECK(isRefused("0 0 0 4\n1 1 0 -1.5\n2 1 1 50\n", {"ambiguous", "number of the line"}));
}

BOOST_AUTO_TEST_CASE(a_fault_is_named_with_its_line) {
  BOOST_CHECK(isRefused(replaced(kTriplets, "-1.5", "-1,5"), {"line 2:", "decimal comma"}));
  BOOST_CHECK(isRefused(replaced(replaced(kTriplets, " ", ","), ".", ","), {"decimal comma"}));
  BOOST_CHECK(isRefused(replaced(kTriplets, "2 2 50", "2 50"), {"line 3:", "found 2"}));
  BOOST_CHECK(isRefused(replaced(kTriplets, "2 2 50", "2.5 2 50"), {"line 3:", "not a whole number"}));
  BOOST_CHECK(isRefused(replaced(kTriplets, "2 2 50", "-2 2 50"), {"line 3:", "negative"}));
  BOOST_CHECK(isRefused(kTriplets + "1 2 7\n", {"not symmetric"}));
  BOOST_CHECK(isRefused("some words\nand more\n", {"line 1:", "'some words'"}));
}

BOOST_AUTO_TEST_CASE(a_huge_index_is_refused_at_a_stated_limit) {
  BOOST_CHECK(isRefused(kTriplets + "3000000000 1 1\n", {"line 6:", "limit of 2147483646"}));
  BOOST_CHECK(isRefused(kTriplets + "2000000000 1 1\n", {"limit of 1000000 empty rows"}));
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()

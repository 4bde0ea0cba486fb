// SPDX-License-Identifier: MPL-2.0
#include "samples.h"

using namespace dagchol::cli;
using namespace dagchol::cli::samples;

BOOST_AUTO_TEST_SUITE(files)
BOOST_AUTO_TEST_SUITE(triangles)

BOOST_AUTO_TEST_CASE(a_header_that_misstates_the_triangles_gives_the_same_matrix_with_a_note) {
  const std::string both = replaced(kClean, "3 3 5", "3 3 7") + "1 2 -1.5\n2 3 0.25\n";
  BOOST_CHECK(givesTheSampleWithNote(both, "count once"));
  BOOST_CHECK(givesTheSampleWithNote(replaced(kClean, "2 1 -1.5", "1 2 -1.5"), "each is mirrored"));
  const std::string lower = replaced(kClean, "symmetric", "general");
  BOOST_CHECK(givesTheSampleWithNote(lower, "only the lower triangle"));
  BOOST_CHECK(givesTheSampleWithNote(replaced(replaced(lower, "2 1 -", "1 2 -"), "3 2 0", "2 3 0"), "only the upper"));
}

BOOST_AUTO_TEST_CASE(triangles_that_contradict_each_other_are_refused) {
  const std::string oneMore = replaced(kClean, "3 3 5", "3 3 6");
  BOOST_CHECK(isRefused(oneMore + "1 2 -1\n", {"line 8:", "both triangles", "(2, 1) is -1.5 and entry (1, 2) is -1"}));
  BOOST_CHECK(isRefused(oneMore + "1 2 -1.5\n", {"line 6:", "(3, 2) is 0.25 and entry (2, 3) is absent"}));
  BOOST_CHECK(isRefused("%%MatrixMarket matrix array real general\n2 2\n4\n1\n0\n4\n", {"(1, 2) is 0"}));
  BOOST_CHECK(isRefused(complexFile("symmetric", "2 2 2\n2 1 1 2\n1 2 1 -2\n"), {"disagree"}));
}

BOOST_AUTO_TEST_CASE(a_complex_triangle_is_mirrored_only_where_the_way_is_certain) {
  BOOST_CHECK(
      isRefused(complexFile("general", "2 2 2\n1 1 4 0\n2 1 1 2\n"), {"ambiguous", "Hermitian or complex sym"}));
  const SymmetricMatrix symmetric = parse(complexFile("general", "2 2 2\n1 1 4 1\n1 2 1 2\n"));
  BOOST_CHECK((!symmetric.isHermitian && symmetric.values == Values{4, 1, 1, 2}));
  const SymmetricMatrix hermitian = parse(complexFile("hermitian", "2 2 2\n1 2 1 -2\n2 1 1 2\n"));
  BOOST_CHECK((hermitian.isHermitian && hermitian.values == Values{1, 2}));
}

BOOST_AUTO_TEST_CASE(rounding_in_single_precision_is_averaged_and_no_more) {
  const auto file = [](const std::string& lower, const std::string& upper) {
    return kGeneral + "2 2 4\n1 1 4\n2 2 4\n2 1 " + lower + "\n1 2 " + upper + "\n";
  };
  for (const auto& [lower, upper] : {std::pair("0.33333334", "0.33333331"), std::pair("1.000001", "1.000000"),
                                     std::pair("1.00001", "1"), std::pair("3e-8", "-6e-8")}) {
    const SymmetricMatrix matrix = parse(file(lower, upper));
    BOOST_CHECK_CLOSE_FRACTION(matrix.values.at(1), (std::stod(lower) + std::stod(upper)) / 2, 1e-15);
    BOOST_CHECK(hasNote(matrix.notes, "single precision") && hasNote(matrix.notes, "mean"));
  }
  BOOST_CHECK(isRefused(file("1.00002", "1"), {"not symmetric"}));
  BOOST_CHECK(isRefused(file("1.0000091234", "1"), {"not symmetric"}));
  // Neither a penalty nor the units of a third unknown hide an asymmetry.
  BOOST_CHECK(isRefused(replaced(file("1", "1.1"), "1 1 4", "1 1 1e30"), {"not symmetric"}));
  BOOST_CHECK(isRefused(replaced(file("1", "1.1"), "2 2 4\n1 1", "3 3 8\n3 1 1e9\n1 3 1e9\n3 2 1e9\n2 3 1e9\n1 1"),
                        {"not symmetric"}));
}

BOOST_AUTO_TEST_CASE(slight_damping_is_not_taken_for_rounding) {
  const SymmetricMatrix matrix = parse(complexFile("general", "2 2 3\n1 1 1 4e-7\n2 1 1.0000001 0\n1 2 1 0\n"));
  BOOST_CHECK(!matrix.isHermitian && matrix.values.at(1) == 4e-7);
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()

// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>
#include <string>
#include <vector>

#include "samples.h"

using namespace dagchol::cli;
using namespace dagchol::cli::samples;

namespace {

const std::string kTitle = "A SAMPLE                                                                SAMPLE\n";
const std::string kCounts = "             4             1             1             2             0\n";
const std::string kType = "RSA                        3             3             5             0\n";
const std::string kPattern = "  1  3  5  6\n  1  2  2  3  3\n";

std::string withValues(const std::string& format, const std::string& values) {
  return kTitle + kCounts + kType + "(26I3)          (26I3)          " + format + "\n" + kPattern + values;
}

const std::string kCards = withValues("(3E10.3)", " 0.400E+01-0.150E+01 0.500E+02\n 0.250E+00 0.600E+01\n");

}  // namespace

BOOST_AUTO_TEST_SUITE(files)
BOOST_AUTO_TEST_SUITE(harwell_boeing)

BOOST_AUTO_TEST_CASE(every_spelling_gives_the_same_matrix) {
  const std::vector<std::string> spellings = {
      kCards,
      replaced(kCards, "\n", "\r\n"),
      replaced(kCards, kTitle, "\n"),
      replaced(kCards, kTitle, "# a title\n"),
      replaced(kCards, kTitle, "1 2 3 4\n"),
      replaced(replaced(kCards, kCounts, "4 1 1 2\n"), kType, "rsa 3 3 5 0\n"),
      replaced(replaced(kCards, "(26I3)", "(80i1)"), kPattern, "1356\n12233\n"),
      replaced(kCards, kPattern, "  1  2  4  6\n  1  1  2  2  3\n"),
      replaced(kCards, "  5  6\n", "  5  6" + std::string(60, ' ') + "CARD0005\n"),
      kCards.substr(0, kCards.size() - 1),
      withValues("(1P,3D10.3)", " 4.000D 00-1.500D 00 5.000D 01\n 2.500D-01 6.000D 00\n"),
      withValues("(1P5F8.1)", "    40.0   -15.0   500.0     2.5    60.0\n"),
      withValues("(3ES25.16E3)", "4.0 -1.5e0\t50.0e0\n0.250+000 6.0e0\n")};
  for (const std::string& text : spellings) BOOST_CHECK_MESSAGE(isTheSample(parse(text)), text);
}

BOOST_AUTO_TEST_CASE(right_hand_sides_are_skipped_with_a_note) {
  const std::string text = replaced(replaced(kCards, kCounts, "5 1 1 2 1\n"), kPattern, "F 1 0\n" + kPattern);
  const SymmetricMatrix matrix = parse(text + "1.0 2.0 3.0\n");
  BOOST_CHECK(isTheSample(matrix));
  BOOST_CHECK_EQUAL(matrix.notes.size(), 1U);
}

BOOST_AUTO_TEST_CASE(complex_and_integer_types_are_read) {
  const auto file = [](const std::string& type, const std::string& format, const std::string& values) {
    return kTitle + "3 1 1 1\n" + type + " 2 2 1 0\n(3I2) (3I2) " + format + "\n 1 1 2\n 1\n" + values;
  };
  const SymmetricMatrix hermitian = parse(file("cha", "(1F4.1)", " 1.0\n 2.0\n"));
  BOOST_CHECK((hermitian.isHermitian && hermitian.values == std::vector<double>{1, -2}));
  const SymmetricMatrix symmetric = parse(file("CSA", "(2F4.1)", " 1.0 2.0\n"));
  BOOST_CHECK((!symmetric.isHermitian && symmetric.values == std::vector<double>{1, 2}));
  BOOST_CHECK(parse(file("isa", "(8I3)", " 17\n")).values == std::vector<double>{17});
}

BOOST_AUTO_TEST_CASE(a_wrong_kind_of_matrix_is_named) {
  BOOST_CHECK(isRefused(replaced(kCards, "RSA", "PSA"), {"line 3:", "only a pattern"}));
  BOOST_CHECK(isRefused(replaced(kCards, "RSA", "RSE"), {"line 3:", "unassembled"}));
  BOOST_CHECK(isRefused(replaced(kCards, "RSA", "RZA"), {"skew-symmetric"}));
  BOOST_CHECK(isRefused(replaced(kCards, "RSA", "RUA"), {"not symmetric"}));
  BOOST_CHECK(isRefused(replaced(kCards, kType, "RRA 4 3 5 0\n"), {"line 3:", "rectangular"}));
}

BOOST_AUTO_TEST_CASE(a_fault_is_named_with_its_line) {
  BOOST_CHECK(isRefused(replaced(kCards, "3E10.3", "3A10"), {"line 4:", "Fortran format"}));
  BOOST_CHECK(isRefused(replaced(kCards, "  1  3  5  6", "  0  2  4  5"), {"line 5:", "zero-based"}));
  BOOST_CHECK(isRefused(replaced(kCards, "  1  3  5  6", "  1  5  3  6"), {"line 5:", "decrease"}));
  BOOST_CHECK(
      isRefused(replaced(kCards, kType, "RSA 3 3 6 0\n"), {"line 5:", "count 5 entries, but line 3 declares 6"}));
  BOOST_CHECK(isRefused(replaced(kCards, "  3  3\n", "  3  4\n"), {"line 6:", "outside the range"}));
  BOOST_CHECK(isRefused(replaced(kCards, "  3  3\n", "  3  3  3\n"), {"line 6:", "expected 5 row indices"}));
  BOOST_CHECK(isRefused(replaced(kCards, "0.250", "0,250"), {"line 8:", "decimal comma"}));
  BOOST_CHECK(isRefused(replaced(kCards, "0.250E+00", "      250"), {"line 8:", "ambiguous"}));
  BOOST_CHECK(isRefused(kCards + " 0.1E+01\n", {"line 9:", "more data"}));
}

BOOST_AUTO_TEST_CASE(a_cut_at_any_byte_is_refused) {
  for (std::size_t length = 0; length + 1 < kCards.size(); ++length) {
    BOOST_CHECK_THROW(parse(kCards.substr(0, length)), FileError);
  }
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()

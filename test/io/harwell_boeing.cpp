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
      withValues("(3ES25.16E3)", "4.0 -1.5e0\t50.0e0\n0.250+000 6.0e0\n"),
      withValues("(3(1PE10.3))", " 4.000E+00-1.500E+00 5.000E+01\n 2.500E-01 6.000E+00\n"),
      withValues("(2(1X,F4.1),F5.1)", "  4.0 -1.550.00\n 0.25  6.0\n"),
      withValues("(4X,3(F4.1))", "     4.0-1.550.0\n0.256.00\n"),
      withValues("(-1P5F6.3)", " 0.400-0.150 5.000 0.025 0.600\n"),
      replaced(replaced(kCards, "(26I3)", "(10(1X,I2))"), "RSA", "rsa")};
  for (const std::string& text : spellings) BOOST_CHECK_MESSAGE(isTheSample(parse(text)), text);
}

BOOST_AUTO_TEST_CASE(values_that_scipy_runs_together_are_parted) {
  const std::string values =
      "  4.0000000000000000E+00-1.5000000000000000E-120-5.0000000000000000E+101\n"
      "-2.5000000000000000E-100  6.0000000000000000E+00\n";
  BOOST_CHECK((parse(withValues("(3E25.16)", values)).values == Values{4, -1.5e-120, -5e101, -2.5e-100, 6}));
}

BOOST_AUTO_TEST_CASE(one_triangle_of_an_unsymmetric_type_is_mirrored_with_a_note) {
  BOOST_CHECK(givesTheSampleWithNote(replaced(kCards, "RSA", "RUA"), "only the lower triangle"));
}

BOOST_AUTO_TEST_CASE(right_hand_sides_within_the_file_are_read_in_every_layout) {
  const auto file = [](const std::string& lineCount, const std::string& type, const std::string& data) {
    const std::string header =
        replaced(replaced(kCards, kCounts, "9 1 1 2 " + lineCount + "\n"), "(3E10.3)", "(3E10.3) (4F4.1)");
    return replaced(header, kPattern, type + "\n" + kPattern) + data;
  };
  const std::string runOn = " 1.0 0.0-3.0 0.0\n 5.0 6.0\n";
  for (const std::string& text :
       {file("2", "F 2 0", runOn), file("2", "FNN 2", " 1.0 0.0-3.0\n 0.0 5.0 6.0\n"),
        file("4", "F X 2 0", runOn + runOn), file("3", "MNN 2 4", "  1  3  5\n  1  3  2  3\n 1.0-3.0 5.0 6.0\n")}) {
    BOOST_CHECK(isTheSample(parse(text)) && parse(text).hasRightHandSides);
    BOOST_CHECK_MESSAGE((parseDense(text, 3).values == Values{1, 0, -3, 0, 5, 6}), text);
  }
  BOOST_CHECK(!parse(kCards).hasRightHandSides);
  BOOST_CHECK(failsWith([&] { parseDense(file("2", "F 2 0", " 1.0 0.0-3.0 0.0\n"), 3); }, {"truncated"}));
  BOOST_CHECK(failsWith([&] { parseDense(file("2", "Q 2 0", runOn), 3); }, {"line 5:", "F or M"}));
  BOOST_CHECK(failsWith([&] { parseDense(file("2", "M 2 9000000000000000", runOn), 3); }, {"memory sets a limit"}));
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
  BOOST_CHECK(isRefused(replaced(kCards, kType, "RRA 4 3 5 0\n"), {"line 3:", "rectangular"}));
}

BOOST_AUTO_TEST_CASE(a_fault_is_named_with_its_line) {
  for (const char* format : {"3A10", "0E10.3", "1P", "9999(9999(9999(1X)))", "9999(9999I1)", "3()"}) {
    BOOST_CHECK(isRefused(replaced(kCards, "3E10.3", format), {"line 4:", "Fortran format"}));
  }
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

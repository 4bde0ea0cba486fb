// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>
#include <limits>
#include <locale>
#include <string>
#include <vector>

#include "samples.h"

using namespace dagchol::cli;
using namespace dagchol::cli::samples;

namespace {

struct DecimalComma : std::numpunct<char> {
  char do_decimal_point() const override { return ','; }
};

struct CommaLocale {
  ~CommaLocale() { std::locale::global(previous); }
  std::locale previous = std::locale::global(std::locale(std::locale::classic(), new DecimalComma));
};

}  // namespace

BOOST_AUTO_TEST_SUITE(files)
BOOST_AUTO_TEST_SUITE(dense)

BOOST_AUTO_TEST_CASE(arrays_and_coordinates_fill_columns) {
  const DenseMatrix array = parseDense("%%MatrixMarket matrix array integer general\n3 2\n1\n0\n0\n0\n5\n6\n", 3);
  BOOST_CHECK((array.rows == 3 && array.cols == 2 && !array.isComplex && array.values == Values{1, 0, 0, 0, 5, 6}));
  BOOST_CHECK(parseDense(kGeneral + "3 2 4\n3 2 2\n1 1 1\n2 2 5\n3 2 4\n", 3).values == array.values);
}

BOOST_AUTO_TEST_CASE(a_declared_symmetry_fills_the_other_triangle) {
  const std::string banner = "%%MatrixMarket matrix array ";
  BOOST_CHECK((parseDense(banner + "real symmetric\n2 2\n1\n2\n3\n", 2).values == Values{1, 2, 2, 3}));
  BOOST_CHECK((parseDense(banner + "real skew-symmetric\n2 2\n2\n", 2).values == Values{0, 2, -2, 0}));
  BOOST_CHECK(
      (parseDense(banner + "complex hermitian\n2 2\n1 0\n2 3\n4 0\n", 2).values == Values{1, 0, 2, 3, 2, -3, 4, 0}));
}

BOOST_AUTO_TEST_CASE(every_spelling_of_a_vector_gives_the_same_column) {
  const std::string banner = "%%MatrixMarket ";
  const std::vector<std::string> spellings = {"1.5\n0\n-3\n",
                                              "# loads\r\n+.15D1 % first\r\n\r\n0\r\n-3",
                                              "load\n1.5\n0\n-3\n",
                                              "1.5 0 -3\n",
                                              "1.5,0,-3\n",
                                              banner + "matrix array real general\n1 3\n1.5\n0\n-3\n",
                                              kGeneral + "1 3 2\n1 3 -3\n1 1 1.5\n",
                                              banner + "vector array real general\n3\n1.5\n0\n-3\n",
                                              banner + "vector array real\n3 1\n1.5\n0\n-3\n",
                                              banner + "vector coordinate real general\n3 2\n3 -3\n1 1.5\n",
                                              banner + "vector coordinate real general\n3\n1 1.5\n2 0\n3 -3\n"};
  for (const std::string& text : spellings) {
    const DenseMatrix column = parseDense(text, 3);
    BOOST_CHECK_MESSAGE((column.rows == 3 && column.cols == 1 && column.values == Values{1.5, 0, -3}), text);
  }
  BOOST_CHECK(parseDense(spellings[0], 3).notes.empty() && hasNote(parseDense(spellings[5], 3).notes, "is a row"));
  BOOST_CHECK((parseDense(banner + "vector array complex general\n1\n1 2\n", 1).values == Values{1, 2}));
}

BOOST_AUTO_TEST_CASE(plain_columns_are_right_hand_sides_unless_they_are_ambiguous) {
  const DenseMatrix columns = parseDense("5 1.5\n6 0\n7 2\n", 3);
  BOOST_CHECK((columns.values == Values{5, 6, 7, 1.5, 0, 2} && hasNote(columns.notes, "each of the 2 columns")));
  const auto refuses = [](const std::string& text, const std::vector<std::string>& parts) {
    return failsWith([&] { parseDense(text, 3); }, parts);
  };
  BOOST_CHECK(refuses("5,5\n6,25\n7,5\n", {"ambiguous", "decimal commas"}));
  BOOST_CHECK(refuses("5\n6,25\n7\n", {"line 2:", "decimal comma"}));
  BOOST_CHECK(refuses("1 1.5\n2 0\n3 -3\n", {"ambiguous", "number the rows"}));
  BOOST_CHECK(refuses("5\n6\n", {"2 x 1, but the matrix has 3 rows"}));
  BOOST_CHECK(refuses("5\nnan\n7\n", {"line 2:", "not a finite number"}));
}

BOOST_AUTO_TEST_CASE(a_wrong_shape_is_refused) {
  BOOST_CHECK(failsWith([] { parseDense(kGeneral + "2 1 0\n", 3); }, {"line 2:", "2 x 1, but the matrix has 3 rows"}));
  BOOST_CHECK(failsWith([] { parseDense(kGeneral + "3 0 0\n", 3); }, {"nothing to solve"}));
  BOOST_CHECK(failsWith([] { parseDense(kGeneral + "3 90000000 0\n", 3); }, {"limit of 100 empty columns"}));
  BOOST_CHECK(failsWith([] { parseDense(kSymmetric + "2 2 2\n2 1 1\n1 2 1\n", 2); }, {"both triangles"}));
}

BOOST_FIXTURE_TEST_CASE(written_values_read_back_exactly_in_any_locale, CommaLocale) {
  using Limits = std::numeric_limits<double>;
  const Values values = {0.1, -1.0 / 3, Limits::lowest(), Limits::denorm_min(), -Limits::min(), 1e22};
  for (const bool isComplex : {false, true}) {
    const DenseMatrix read = parseDense(formatDenseMatrix({3, isComplex ? 1 : 2, isComplex, values}), 3);
    BOOST_CHECK(read.isComplex == isComplex && read.values == values);
  }
  BOOST_CHECK_EQUAL(formatDenseMatrix({1, 1, true, {1.5, -2}}),
                    "%%MatrixMarket matrix array complex general\n1 1\n1.5 -2\n");
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()

// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>
#include <cstdio>
#include <string>
#include <vector>

#include "samples.h"

using namespace dagchol::cli;
using namespace dagchol::cli::samples;

namespace {

std::string widened(const std::u32string& text, int unitBytes, bool bigEndian) {
  std::string bytes;
  for (const char32_t unit : text) {
    for (int byte = 0; byte < unitBytes; ++byte) {
      bytes += static_cast<char>(unit >> 8 * (bigEndian ? unitBytes - 1 - byte : byte));
    }
  }
  return bytes;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(files)
BOOST_AUTO_TEST_SUITE(matrix_market)

BOOST_AUTO_TEST_CASE(every_spelling_gives_the_same_matrix) {
  const std::vector<std::string> spellings = {
      kClean,
      replaced(kClean, "\n", "\r\n"),
      replaced(kClean, "\n", "\r"),
      replaced(kClean, " ", "\t "),
      replaced(kClean, "\n", " \n\n% caf\xe9\n  "),
      "\xef\xbb\xbf" + kClean,
      "\n% exported\n" + kClean,
      kClean.substr(0, kClean.size() - 1),
      replaced(kClean, kSymmetric, "%%MATRIXMARKET Matrix COORDINATE Real Symmetric\n"),
      replaced(kClean, "symmetric", "hermitian"),
      kSymmetric + "+3 3 5\n+1 1 +4.\n2 1 -.15D+01\n2 2 5d1 % fifty\n3.0 2.0e0 25.0-002\n3 3 0.6E1\n",
      kSymmetric + "3 3 5\n3 3 6\n2 3 0.25\n1 2 -1.5\n2 2 50\n1 1 4\n",
      kGeneral + "3 3 7\n1 1 4\n1 2 -1.5\n2 1 -1.5\n2 2 50\n2 3 0.25\n3 2 0.25\n3 3 6\n",
      "%%MatrixMarket matrix array real symmetric\n3 3\n4\n-1.5\n0\n50\n0.25\n6\n",
      "%%MatrixMarket matrix array real general\n3 3\n4\n-1.5\n0\n-1.5\n50\n0.25\n0\n0.25\n6\n"};
  for (const std::string& text : spellings) {
    const SymmetricMatrix matrix = parse(text);
    BOOST_CHECK_MESSAGE(isTheSample(matrix) && matrix.notes.empty(), text);
  }
}

BOOST_AUTO_TEST_CASE(wide_encodings_are_read_with_or_without_a_mark) {
  const std::u32string text = std::u32string(kClean.begin(), kClean.end()) + U"% \u00e9\u0a0d\u4e00\n";
  for (const int unitBytes : {2, 4}) {
    for (const bool bigEndian : {false, true}) {
      BOOST_CHECK(isTheSample(parse(widened(text, unitBytes, bigEndian))));
      BOOST_CHECK(isTheSample(parse(widened(U"\ufeff" + text, unitBytes, bigEndian))));
    }
  }
}

BOOST_AUTO_TEST_CASE(lines_are_counted_across_buffer_boundaries) {
  // Lines of three bytes put a boundary between CR and LF, whatever power of two the buffers hold.
  std::string comments;
  for (int line = 0; line < 100000; ++line) comments += "%\r\n";
  BOOST_CHECK(isRefused(kSymmetric + comments + "1 1 1\r\n1 1 x\r\n", {"line 100003:"}));
}

BOOST_FIXTURE_TEST_CASE(files_and_standard_input_are_read, ScratchFolder) {
  const std::string file = create("matrix.mtx", kClean);
  BOOST_CHECK(isTheSample(readSymmetricMatrix(file)));
  BOOST_REQUIRE(std::freopen(file.c_str(), "rb", stdin) != nullptr);
  BOOST_CHECK(isTheSample(readSymmetricMatrix("-")));
  BOOST_CHECK(failsWith([&] { readSymmetricMatrix(path("absent")); }, {"absent: cannot open"}));
  BOOST_CHECK(failsWith([&] { readSymmetricMatrix(path(".")); }, {"cannot read"}));
}

BOOST_AUTO_TEST_CASE(empty_matrices_and_explicit_zeros_are_kept) {
  BOOST_CHECK(parse(kSymmetric + "0 0 0\n").start == std::vector<std::int64_t>{0});
  BOOST_CHECK((parse(kSymmetric + "2 2 0\n").start == std::vector<std::int64_t>{0, 0, 0}));
  BOOST_CHECK(
      (parse(kSymmetric + "2 2 3\n1 1 0\n2 1 1e-999\n2 2 5e-324\n").values == std::vector<double>{0, 0, 5e-324}));
}

BOOST_AUTO_TEST_CASE(unsigned_integers_are_read) {
  BOOST_CHECK(parse(replaced(kSymmetric, "real", "unsigned-integer") + "1 1 1\n1 1 18446744073709551615\n").values ==
              Values{0x1p64});
}

BOOST_AUTO_TEST_CASE(repeated_entries_are_summed_with_a_note) {
  const SymmetricMatrix matrix = parse(replaced(replaced(kClean, "3 3 5", "3 3 6"), "2 2 50", "2 2 20") + "2 2 30\n");
  BOOST_CHECK(isTheSample(matrix));
  BOOST_CHECK(matrix.notes == std::vector<std::string>{"repeated entries are summed (1 in all)"});
}

BOOST_AUTO_TEST_CASE(rounding_asymmetry_is_averaged_with_a_note) {
  const SymmetricMatrix matrix = parse(kGeneral + "2 2 3\n1 1 4\n2 1 1\n1 2 1.0000000000000004\n");
  BOOST_CHECK((matrix.values == std::vector<double>{4, 1.0000000000000002}));
  BOOST_REQUIRE_EQUAL(matrix.notes.size(), 1U);
  BOOST_CHECK(matrix.notes[0].find("up to rounding") != std::string::npos);
  BOOST_CHECK_EQUAL(parse(kGeneral + "2 2 3\n1 1 4\n2 2 4\n1 2 2e-17\n").values[1], 1e-17);
}

BOOST_AUTO_TEST_CASE(a_penalty_term_does_not_hide_asymmetry) {
  BOOST_CHECK(isRefused(kGeneral + "2 2 4\n1 1 1e30\n2 1 -1\n1 2 -2\n2 2 2\n", {"line 5:", "not symmetric"}));
}

BOOST_AUTO_TEST_CASE(hermitian_and_complex_symmetric_are_told_apart) {
  const auto check = [](const std::string& text, bool isHermitian, double imaginary) {
    const SymmetricMatrix matrix = parse(text);
    BOOST_CHECK_MESSAGE(matrix.isComplex && matrix.isHermitian == isHermitian, text);
    BOOST_CHECK_MESSAGE((matrix.values == std::vector<double>{1, imaginary}), text);
  };
  check(complexFile("hermitian", "2 2 1\n2 1 1 2\n"), true, 2);
  check(complexFile("hermitian", "2 2 1\n1 2 1 2\n"), true, -2);
  check(complexFile("hermitian", "1 1 1\n1 1 1 1e-17\n"), true, 0);
  check(complexFile("symmetric", "2 2 1\n1 2 1 2\n"), false, 2);
  check(complexFile("symmetric", "2 2 1\n2 1 1 0\n"), true, 0);
  check(complexFile("general", "2 2 2\n2 1 1 2\n1 2 1 -2\n"), true, 2);
  check(complexFile("general", "2 2 2\n2 1 1 2\n1 2 1 2\n"), false, 2);
  check(complexFile("general", "1 1 1\n1 1 1 2\n"), false, 2);
  BOOST_CHECK(isRefused(complexFile("hermitian", "1 1 1\n1 1 1 2\n"), {"line 3:", "1+2i, which is not real"}));
  BOOST_CHECK(isRefused(complexFile("general", "2 2 2\n2 1 1 2\n1 2 1 3\n"), {"not symmetric", "nor is it Hermitian"}));
}

BOOST_AUTO_TEST_CASE(a_wrong_kind_of_matrix_is_named) {
  BOOST_CHECK(isRefused(kGeneral + "3 2 1\n1 1 1\n", {"sample: line 2:", "rectangular (3 x 2)"}));
  BOOST_CHECK(isRefused(kSymmetric + "3 2 1\n1 1 1\n", {"line 2:", "rectangular"}));
  BOOST_CHECK(isRefused(kGeneral + "2 2 2\n2 1 1\n1 2 1.001\n", {"line 4:", "(2, 1) is 1 and entry (1, 2) is 1.001"}));
  BOOST_CHECK(isRefused(replaced(kClean, "real", "pattern"), {"line 1:", "only a pattern"}));
  BOOST_CHECK(isRefused(replaced(kClean, "symmetric", "skew-symmetric"), {"skew-symmetric"}));
}

BOOST_AUTO_TEST_CASE(a_faulty_header_is_named) {
  BOOST_CHECK(isRefused("", {"empty"}));
  BOOST_CHECK(isRefused("3 3 1\n1 1 1\n", {"line 1:", "banner"}));
  BOOST_CHECK(isRefused(replaced(kClean, " symmetric", ""), {"line 1:", "banner"}));
  BOOST_CHECK(isRefused(replaced(kClean, "coordinate", "sparse"), {"unknown format 'sparse'"}));
  BOOST_CHECK(isRefused(replaced(kClean, "real", "float"), {"unknown field 'float'"}));
  BOOST_CHECK(isRefused(replaced(kClean, "symmetric", "lower"), {"unknown symmetry 'lower'"}));
  BOOST_CHECK(isRefused(kSymmetric, {"truncated"}));
  BOOST_CHECK(isRefused(kSymmetric + "-1 -1 0\n", {"line 2:", "negative"}));
  BOOST_CHECK(isRefused(kSymmetric + "1 1 -1\n", {"line 2:", "negative"}));
  BOOST_CHECK(isRefused(replaced(kClean, "3 3 5", "3 3 4"), {"line 7:", "more entries than the 4 that line 2"}));
  BOOST_CHECK(isRefused(replaced(kClean, "3 3 5", "3 3 6"), {"line 7:", "ends after 5 entries of the 6"}));
  BOOST_CHECK(isRefused(kClean.substr(0, kClean.size() - 3), {"line 7:", "truncated"}));
}

BOOST_AUTO_TEST_CASE(a_faulty_entry_is_named_with_its_line) {
  const auto refuses = [](const std::string& entry, const std::string& cause) {
    return isRefused(replaced(kClean, "2 1 -1.5", entry), {"line 4:", cause});
  };
  BOOST_CHECK(refuses("1 0 -1.5", "zero-based"));
  BOOST_CHECK(refuses("4 1 -1.5", "outside the range 1 to 3"));
  BOOST_CHECK(refuses("2.5 1 -1.5", "not a whole number"));
  BOOST_CHECK(refuses("2 1 -1,5", "decimal comma"));
  BOOST_CHECK(refuses("2,1,-1.5", "blanks between numbers"));
  BOOST_CHECK(refuses("2 1", "found 2"));
  BOOST_CHECK(refuses("2 1 -1.5 0.5", "found 4"));
  BOOST_CHECK(refuses("2 1 nan", "not a finite number"));
  BOOST_CHECK(refuses("2 1 -Inf", "not a finite number"));
  BOOST_CHECK(refuses("2 1 1e999", "outside the range of a double"));
  BOOST_CHECK(refuses("2 1 \u22121.5", "typographic minus"));
  BOOST_CHECK(refuses("2 1 \x1b[2J", "'\\x1b[2J'"));
  BOOST_CHECK(refuses(std::string("2 1 1\0", 6), "binary"));
  for (const std::string word : {"1.5x", "1e", "+-1", "1-2", "0x10", "1.2.3", "."}) {
    BOOST_CHECK(refuses("2 1 " + word, "not a number"));
  }
  BOOST_CHECK(isRefused(kSymmetric + "1 1 2\n1 1 1e308\n1 1 1e308\n", {"line 4:", "outside the range"}));
}

BOOST_AUTO_TEST_CASE(a_lying_header_is_refused_at_a_stated_limit) {
  BOOST_CHECK(isRefused(kSymmetric + "3000000000 3000000000 1\n1 1 1\n", {"line 2:", "limit of 2147483647"}));
  BOOST_CHECK(isRefused(kSymmetric + "2000000000 2000000000 1\n1 1 1\n", {"line 2:", "limit of 1000000 empty rows"}));
  BOOST_CHECK(isRefused(kSymmetric + "9 9 9000000000000000000\n", {"line 2:", "memory sets a limit"}));
  BOOST_CHECK(isRefused("%%MatrixMarket matrix array real general\n2000000000 2000000000\n", {"memory sets a limit"}));
  BOOST_CHECK(isRefused(kSymmetric + std::string(2 << 20, '1'), {"line 2:", "limit of 1 MiB"}));
}

BOOST_AUTO_TEST_CASE(endless_comments_are_refused) {
  const ByteSource endless = [line = std::string(999, '%') + "\n"](char* buffer, std::size_t capacity) {
    return line.copy(buffer, capacity);
  };
  BOOST_CHECK(failsWith([&] { readSymmetricMatrix(endless, "sample"); }, {"limit of 16 MiB"}));
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()

// SPDX-License-Identifier: MPL-2.0
#include <cmath>
#include <cstring>
#include <map>

#include "packing.h"
#include "samples.h"

using namespace dagchol::cli;
using namespace dagchol::cli::samples;

namespace {

using Arrays = std::map<std::string, std::string>;

std::string npy(const std::string& type, const std::string& shape, const std::string& data, bool isFortran = false) {
  const std::string header = "{'descr': '" + type + "', 'fortran_order': " + (isFortran ? "True" : "False") +
                             ", 'shape': (" + shape + "), }\n";
  return std::string("\x93NUMPY\x01\x00", 8) + static_cast<char>(header.size()) + '\0' + header + data;
}

/// `Bits` is the unsigned integer of the same size.
template <class Number, class Bits>
std::string bytesOf(const std::vector<Number>& numbers, bool isBigEndian = false) {
  std::string bytes;
  for (const Number number : numbers) {
    Bits bits = 0;
    std::memcpy(&bits, &number, sizeof bits);
    for (std::size_t byte = 0; byte < sizeof bits; ++byte) {
      bytes += static_cast<char>(bits >> 8 * (isBigEndian ? sizeof bits - 1 - byte : byte));
    }
  }
  return bytes;
}

std::string doubles(const Values& values, const std::string& shape = "", bool isFortran = false) {
  return npy("<f8", shape.empty() ? std::to_string(values.size()) + "," : shape, bytesOf<double, std::uint64_t>(values),
             isFortran);
}

std::string integers(const std::vector<std::int32_t>& values) {
  return npy("<i4", std::to_string(values.size()) + ",", bytesOf<std::int32_t, std::uint32_t>(values));
}

std::string npz(const Arrays& arrays) {
  Members members;
  for (const auto& [name, bytes] : arrays) members.emplace_back(name + ".npy", bytes);
  return pack(members, ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE, "zip64");
}

/// The sample in compressed rows, but for `changes`.
std::string scipy(const std::string& format, Arrays changes = {}) {
  changes.insert({{"format", npy("|S3", "", format)},
                  {"shape", integers({3, 3})},
                  {"indptr", integers({0, 2, 5, 7})},
                  {"indices", integers({0, 1, 0, 1, 2, 1, 2})},
                  {"data", doubles({4, -1.5, -1.5, 50, 0.25, 0.25, 6})}});
  return npz(changes);
}

const Values kDenseSample = {4, -1.5, 0, -1.5, 50, 0.25, 0, 0.25, 6};

}  // namespace

BOOST_AUTO_TEST_SUITE(files)
BOOST_AUTO_TEST_SUITE(numpy)

BOOST_AUTO_TEST_CASE(every_layout_gives_the_same_matrix) {
  const std::vector<std::string> files = {
      scipy("csr"),
      scipy("csc",
            {{"data", npy(">f4", "7,", bytesOf<float, std::uint32_t>({4, -1.5, -1.5, 50, 0.25, 0.25, 6}, true))}}),
      scipy("coo", {{"row", integers({0, 1, 0, 1, 2, 1, 2})}, {"col", integers({0, 0, 1, 1, 1, 2, 2})}}),
      scipy("coo", {{"coords", doubles({0, 1, 0, 1, 2, 1, 2, 0, 0, 1, 1, 1, 2, 2}, "2, 7")}}),
      scipy("dia",
            {{"offsets", integers({-1, 0, 1})}, {"data", doubles({-1.5, 0.25, 9, 4, 50, 6, 9, -1.5, 0.25}, "3, 3")}}),
      scipy("bsr",
            {{"indptr", integers({0, 1})}, {"indices", integers({0})}, {"data", doubles(kDenseSample, "1, 3, 3")}}),
      npz({{"arr_0", doubles(kDenseSample, "3, 3")}}),
      doubles(kDenseSample, "3, 3")};
  for (std::size_t index = 0; index < files.size(); ++index) {
    const SymmetricMatrix matrix = parse(files[index]);
    BOOST_CHECK_MESSAGE(isTheSample(matrix) && matrix.notes.empty(), index);
  }
}

BOOST_AUTO_TEST_CASE(rows_and_columns_are_not_confused) {
  // [0 1-2i; 1+2i 0] by rows, and its conjugate by columns.
  const Arrays hermitian = {{"shape", integers({2, 2})},
                            {"indptr", integers({0, 1, 2})},
                            {"indices", integers({1, 0})},
                            {"data", npy("<c16", "2,", bytesOf<double, std::uint64_t>({1, -2, 1, 2}))}};
  BOOST_CHECK((parse(scipy("csr", hermitian)).values == Values{1, 2}));
  BOOST_CHECK((parse(scipy("csc", hermitian)).values == Values{1, -2}));
  BOOST_CHECK((parseDense(doubles({1, 2, 3, 4, 5, 6}, "3, 2"), 3).values == Values{1, 3, 5, 2, 4, 6}));
  BOOST_CHECK((parseDense(doubles({1, 2, 3, 4, 5, 6}, "3, 2", true), 3).values == Values{1, 2, 3, 4, 5, 6}));
}

BOOST_AUTO_TEST_CASE(a_dense_array_is_chosen_by_its_shape_or_its_name) {
  const std::string file =
      npz({{"K", doubles(kDenseSample, "3, 3")}, {"f", integers({1, -2, 3})}, {"g", integers({4, 5, 6})}});
  BOOST_CHECK(givesTheSampleWithNote(file, "'K' is taken as the matrix"));
  BOOST_CHECK(failsWith([&] { parseDense(file, 3); }, {"ambiguous", "'f' (3 x 1), 'g' (3 x 1)", "--rhs-variable"}));
  BOOST_CHECK((readDenseMatrix(sourceOf(file), "sample", 3, "f").values == Values{1, -2, 3}));
  BOOST_CHECK(failsWith([&] { readSymmetricMatrix(sourceOf(file), "sample", "M"); }, {"no matrix 'M'", "'K' (3 x 3)"}));
  BOOST_CHECK(failsWith([&] { readSymmetricMatrix(sourceOf(kClean), "sample", "M"); }, {"only MATLAB and NumPy"}));
}

BOOST_AUTO_TEST_CASE(a_fault_is_named) {
  const auto refuses = [](const std::string& key, const std::string& array, const std::string& cause) {
    return isRefused(scipy("csr", {{key, array}}), {cause});
  };
  BOOST_CHECK(refuses("indptr", integers({0, 5, 2, 7}), "pointers decrease"));
  BOOST_CHECK(refuses("indptr", integers({0, 2, 5, 8}), "outside the entries"));
  BOOST_CHECK(refuses("indptr", integers({0, 2, 7}), "number of pointers"));
  BOOST_CHECK(refuses("indices", integers({0, 1, 0, 1, 2, 1, -1}), "outside the matrix"));
  BOOST_CHECK(
      refuses("data", doubles({4, NAN, -1.5, 50, 0.25, 0.25, 6}), "entry (1, 2), counting from 1, is not a finite"));
  BOOST_CHECK(refuses("data", npy("|O", "7,", "pickled"), "the type '|O' is not read"));
  BOOST_CHECK(refuses("data", doubles({1}, "1000000000000,"), "8 bytes do not fit its shape"));
  BOOST_CHECK(refuses("shape", doubles({3e9, 3e9}), "limit of 2147483647"));
  BOOST_CHECK(isRefused(scipy("lil"), {"unknown sparse format 'lil'"}));
  BOOST_CHECK(isRefused(scipy("dia"), {"lacks its member offsets.npy"}));
  BOOST_CHECK(isRefused(scipy("coo", {{"shape", integers({2000000000, 2000000000})},
                                      {"row", integers({0})},
                                      {"col", integers({0})},
                                      {"data", doubles({1})}}),
                        {"limit of 1000000 empty rows"}));
}

BOOST_AUTO_TEST_CASE(constant_diagonals_compress_far_and_are_read) {
  // Five of them, so that they exceed the allowance. Only the first columns lie within the matrix.
  const std::string data = doubles(Values(5 * 8'000'000, 2), "5, 8000000");
  const std::string file = scipy("dia", {{"data", data}, {"offsets", integers({0, 5, 6, 7, 8})}});
  BOOST_CHECK(file.size() * 500 < data.size());
  BOOST_CHECK((parse(file).values == Values{2, 2, 2}));
}

BOOST_AUTO_TEST_CASE(a_changed_byte_never_changes_the_matrix) {
  const std::string file = scipy("csr");
  std::size_t refused = 0;
  for (std::size_t position = 0; position < file.size(); ++position) {
    std::string changed = file;
    changed[position] ^= 0x10;
    try {
      BOOST_CHECK_MESSAGE(isTheSample(parse(changed)), position);
    } catch (const FileError&) {
      ++refused;
    }
  }
  BOOST_CHECK_GT(refused, file.size() / 4);
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()

// SPDX-License-Identifier: MPL-2.0
#ifdef DAGCHOLESKY_HAS_MATIO
#include <matio.h>

#include <cstdlib>
#include <memory>

#include "packing.h"
#include "programs/io/matlab/matio/child_process.h"
#endif
#include "samples.h"

using namespace dagchol::cli;
using namespace dagchol::cli::samples;

BOOST_AUTO_TEST_SUITE(files)
BOOST_AUTO_TEST_SUITE(matlab)

#ifndef DAGCHOLESKY_HAS_MATIO

BOOST_AUTO_TEST_CASE(a_build_without_matio_says_so) {
  BOOST_CHECK(isRefused(std::string(124, ' ') + std::string("\0\1IM", 4), {"MATLAB file", "built without matio"}));
}

#else

namespace {

/// matio copies what it is given.
matvar_t* sparseSample(const char* name, Values values = {4, -1.5, -1.5, 50, 0.25, 0.25, 6}, Values imaginary = {}) {
  std::size_t shape[] = {3, 3};
  mat_uint32_t rows[] = {0, 1, 0, 1, 2, 1, 2};
  mat_uint32_t starts[] = {0, 2, 5, 7};
  mat_complex_split_t parts{values.data(), imaginary.data()};
  mat_sparse_t sparse{7, rows, 7, starts, 4, 7, imaginary.empty() ? parts.Re : &parts};
  return Mat_VarCreate(name, MAT_C_SPARSE, MAT_T_DOUBLE, 2, shape, &sparse, imaginary.empty() ? 0 : MAT_F_COMPLEX);
}

matvar_t* denseVariable(const char* name, std::size_t rows, Values values) {
  std::size_t shape[] = {rows, values.size() / rows};
  return Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, shape, values.data(), 0);
}

matvar_t* structure(const char* name, std::vector<matvar_t*> fields) {
  std::size_t shape[] = {1, 1};
  fields.push_back(nullptr);
  return Mat_VarCreate(name, MAT_C_STRUCT, MAT_T_STRUCT, 2, shape, fields.data(), 0);
}

std::string matFile(const std::vector<matvar_t*>& variables, mat_ft version = MAT_FT_MAT5,
                    matio_compression compression = MAT_COMPRESSION_ZLIB) {
  const ScratchFolder folder;
  mat_t* const file = Mat_CreateVer(folder.path("sample.mat").c_str(), nullptr, version);
  BOOST_REQUIRE(file != nullptr);
  for (matvar_t* const variable : variables) {
    BOOST_CHECK_EQUAL(Mat_VarWrite(file, variable, compression), 0);
    Mat_VarFree(variable);
  }
  Mat_Close(file);
  return contentsOf(folder.path("sample.mat"));
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_file_of_the_collection_gives_its_matrix_and_right_hand_side) {
  for (const mat_ft version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
    const std::string file = matFile(
        {structure("Problem", {sparseSample("Zeros", Values(7, 1)), sparseSample("A"), denseVariable("id", 1, {7}),
                               denseVariable("x", 3, {9, 9, 9}), denseVariable("b", 3, {1, 0, 3})})},
        version);
    BOOST_CHECK(isTheSample(parse(file)) && parse(file).notes.empty());
    BOOST_CHECK((parseDense(file, 3).values == Values{1, 0, 3}));
  }
  const std::string withoutLoads =
      matFile({structure("Problem", {sparseSample("A"), denseVariable("x", 3, {9, 9, 9})})});
  BOOST_CHECK(failsWith([&] { parseDense(withoutLoads, 3); }, {"no variable can be the right-hand side"}));
}

BOOST_AUTO_TEST_CASE(a_workspace_gives_the_only_variable_that_fits) {
  for (const mat_ft version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
    const std::string file = matFile({denseVariable("n", 1, {3}), sparseSample("K"), denseVariable("f", 1, {1, 0, 3})},
                                     version, MAT_COMPRESSION_NONE);
    BOOST_CHECK(givesTheSampleWithNote(file, "'K' is taken as the matrix"));
    BOOST_CHECK((parseDense(file, 3).values == Values{1, 0, 3}));
  }
  BOOST_CHECK(isTheSample(parse(compress(matFile({sparseSample("K")}), ARCHIVE_FILTER_GZIP))));
  const SymmetricMatrix hermitian = parse(matFile({sparseSample("K", Values(7, 1), {0, 2, -2, 0, 0, 0, 0})}));
  BOOST_CHECK((hermitian.isHermitian && hermitian.values == Values{1, 0, 1, 2, 1, 0, 1, 0, 1, 0}));
}

BOOST_AUTO_TEST_CASE(version_4_is_refused_by_name) {
  BOOST_CHECK(isRefused(matFile({sparseSample("K")}, MAT_FT_MAT4, MAT_COMPRESSION_NONE), {"version 4", "-v7"}));
}

BOOST_AUTO_TEST_CASE(several_matrices_need_a_name) {
  const std::string file = matFile({sparseSample("M", Values(7, 1)), structure("model", {sparseSample("K")})});
  BOOST_CHECK(isRefused(file, {"ambiguous", "'M' (3 x 3), 'model.K' (3 x 3)", "--variable"}));
  BOOST_CHECK(isTheSample(readSymmetricMatrix(sourceOf(file), "sample", "model.K")));
}

BOOST_AUTO_TEST_CASE(a_cut_or_a_changed_byte_never_changes_a_compressed_matrix) {
  const std::string file = matFile({sparseSample("K")});
  for (std::size_t length = 0; length < file.size(); ++length)
    BOOST_CHECK_THROW(parse(file.substr(0, length)), FileError);
  std::size_t unnoticed = 0;
  for (std::size_t position = 128; position < file.size(); ++position) {
    std::string changed = file;
    changed[position] ^= 0x10;
    try {
      BOOST_CHECK_MESSAGE(isTheSample(parse(changed)), position);
      ++unnoticed;
    } catch (const FileError&) {
    }
  }
  BOOST_CHECK_LE(unnoticed, 2U);
}

BOOST_AUTO_TEST_CASE(a_lying_size_is_refused_at_a_stated_limit) {
  const auto shape = [](std::int32_t rows, std::int32_t columns) {
    const std::int32_t extents[] = {rows, columns};
    return std::string(reinterpret_cast<const char*>(extents), sizeof extents);
  };
  const std::string file = matFile({denseVariable("K", 3, Values(21, 1))}, MAT_FT_MAT5, MAT_COMPRESSION_NONE);
  BOOST_CHECK(isRefused(replaced(file, shape(3, 7), shape(40000, 40000)), {"limit of 256 MiB plus 1100 times"}));
}

BOOST_AUTO_TEST_CASE(a_child_that_crashes_or_exceeds_its_memory_only_ends_its_pipe) {
  const auto firstByte = [](const std::function<void()>& work) {
    int byte = 0;
    runInChild(
        {64 << 20, 5}, [&](std::FILE* pipe) { work(), std::fputc('x', pipe); },
        [&](std::FILE* pipe) { byte = std::fgetc(pipe); });
    return byte;
  };
  std::string block;
  BOOST_CHECK_EQUAL(firstByte([&] { block.resize(1 << 20); }), 'x');
  BOOST_CHECK_EQUAL(firstByte([] { std::abort(); }), EOF);
  if (std::filesystem::exists("/proc/self/statm")) BOOST_CHECK_EQUAL(firstByte([&] { block.resize(256 << 20); }), EOF);
}

#endif

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()

// SPDX-License-Identifier: MPL-2.0
#include "programs/io/harwell_boeing/fortran_columns.h"

#include <string>
#include <vector>

#include "programs/io/harwell_boeing/fortran_fields.h"

namespace dagchol::cli {
namespace {

std::vector<std::int64_t> readPointers(LineReader& lines, const FortranFormat& format, std::int64_t count,
                                       const StoredMatrix& matrix) {
  FortranFields fields(lines, format, matrix.columns + 1, "column pointers");
  std::vector<std::int64_t> pointers;
  for (std::int64_t column = 0; column <= matrix.columns; ++column) {
    const std::int64_t pointer = lines.integer(fields.next(), "a column pointer");
    if (column == 0 && pointer != 1) {
      lines.fail(std::string("the first column pointer must be 1") +
                 (pointer == 0 ? ": the file looks zero-based" : ""));
    }
    if (column > 0 && pointer < pointers.back()) lines.fail("the column pointers decrease");
    pointers.push_back(pointer);
  }
  if (pointers.back() - 1 != count) {
    lines.fail("the column pointers count " + std::to_string(pointers.back() - 1) + " entries, but line " +
               std::to_string(matrix.sizeLine) + " declares " + std::to_string(count));
  }
  return pointers;
}

std::complex<double> nextValue(FortranFields& fields, bool isComplex) {
  const double real = fields.nextReal();
  return {real, isComplex ? fields.nextReal() : 0};
}

}  // namespace

void readCompressedColumns(LineReader& lines, const FortranFormat& pointers, const FortranFormat& indices,
                           const FortranFormat& values, std::int64_t count, StoredMatrix& matrix) {
  const std::vector<std::int64_t> starts = readPointers(lines, pointers, count, matrix);
  FortranFields rows(lines, indices, count, "row indices");
  for (std::int32_t column = 0; column < matrix.columns; ++column) {
    for (std::int64_t entry = starts[column]; entry < starts[column + 1]; ++entry) {
      const std::int32_t row = readIndex(lines, rows.next(), matrix.rows, "the row index");
      matrix.entries.push_back({row, column, lines.number(), 0.0});
    }
  }
  FortranFields fields(lines, values, count * (matrix.isComplex ? 2 : 1), "values");
  for (Entry& entry : matrix.entries) entry.value = nextValue(fields, matrix.isComplex);
}

void readFullColumns(LineReader& lines, const FortranFormat& format, StoredMatrix& matrix) {
  const std::int64_t perColumn = matrix.rows * (matrix.isComplex ? 2 : 1);
  FortranFields fields(lines, format, perColumn * matrix.columns, "right-hand side values", perColumn);
  matrix.isArray = true;
  for (std::int32_t column = 0; column < matrix.columns && matrix.rows > 0; ++column) {
    for (std::int32_t row = 0; row < matrix.rows; ++row) {
      const std::complex<double> value = nextValue(fields, matrix.isComplex);
      if (value != 0.0) matrix.entries.push_back({row, column, lines.number(), value});
    }
  }
}

}  // namespace dagchol::cli

// SPDX-License-Identifier: MPL-2.0
#include "programs/io/matrix_file.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>

#include "platform/program/console.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"
#include "programs/io/lower_triangle.h"
#include "programs/io/unpack.h"

namespace dagchol::cli {
namespace {

std::string displayName(const std::string& path) { return path == "-" ? "standard input" : path; }

ByteSource openFile(const std::string& path) {
  std::FILE* const opened = path == "-" ? platform::binaryStandardInput() : std::fopen(path.c_str(), "rb");
  if (opened == nullptr) throw FileError(path, std::string("cannot open: ") + std::strerror(errno));
  const std::shared_ptr<std::FILE> file(opened, [](std::FILE* stream) {
    if (stream != stdin) std::fclose(stream);
  });
  return [file, name = displayName(path)](char* buffer, std::size_t capacity) {
    const std::size_t count = std::fread(buffer, 1, capacity, file.get());
    if (std::ferror(file.get()) != 0) throw FileError(name, std::string("cannot read: ") + std::strerror(errno));
    return count;
  };
}

void turnRowIntoColumn(StoredMatrix& stored) {
  stored.notes.push_back("the right-hand side is a row (" + stored.shape() + "), and is taken as a column");
  std::swap(stored.rows, stored.columns);
  for (Entry& entry : stored.entries) std::swap(entry.row, entry.column);
}

void checkRightHandSides(const StoredMatrix& stored, std::int64_t expectedRows) {
  const auto refuse = [&](const std::string& cause) {
    throw FileError(stored.name, stored.sizeLine, "the right-hand side is " + stored.shape() + ", " + cause);
  };
  if (stored.rows != expectedRows) refuse("but the matrix has " + std::to_string(expectedRows) + " rows");
  if (stored.columns == 0) refuse("which leaves nothing to solve");
  const bool listsEveryColumn = stored.isArray && stored.rows > 0;
  const std::int64_t columnsReached = stored.entries.size() * (stored.symmetry == Symmetry::General ? 1 : 2);
  if (!listsEveryColumn && stored.columns > columnsReached + kMaxEmptyRightHandSides) {
    refuse("which is beyond the limit of " + std::to_string(kMaxEmptyRightHandSides) + " empty columns");
  }
  // The solution takes as much again.
  const std::int64_t capacity = memoryCapacity(2 * sizeof(double) * (stored.isComplex ? 2 : 1));
  if (stored.rows * stored.columns > capacity) {
    refuse("but this machine's memory sets a limit of " + std::to_string(capacity) + " values");
  }
  stored.checkOneTriangle();
}

DenseMatrix toDense(const StoredMatrix& stored) {
  const int parts = stored.isComplex ? 2 : 1;
  DenseMatrix dense{stored.rows, stored.columns, stored.isComplex,
                    std::vector<double>(stored.rows * stored.columns * parts), stored.notes};
  for (const Entry& entry : stored.entries) {
    const auto add = [&](std::int64_t row, std::int64_t column, std::complex<double> value) {
      double* const sum = &dense.values[(column * dense.rows + row) * parts];
      sum[0] += value.real();
      if (stored.isComplex) sum[1] += value.imag();
      if (!std::isfinite(sum[0]) || !std::isfinite(sum[parts - 1])) {
        throw FileError(stored.name, entry.line, "repeated entries sum to a value outside the range of a double");
      }
    };
    add(entry.row, entry.column, entry.value);
    if (stored.symmetry != Symmetry::General && entry.row != entry.column) {
      add(entry.column, entry.row, mirrored(entry.value, stored.symmetry));
    }
  }
  return dense;
}

}  // namespace

SymmetricMatrix readSymmetricMatrix(const std::string& path, const std::string& variable) {
  return readSymmetricMatrix(openFile(path), displayName(path), variable);
}

DenseMatrix readDenseMatrix(const std::string& path, std::int64_t expectedRows, const std::string& variable) {
  return readDenseMatrix(openFile(path), displayName(path), expectedRows, variable);
}

SymmetricMatrix readSymmetricMatrix(const ByteSource& bytes, const std::string& name, const std::string& variable) {
  return toLowerTriangle(unpackMatrix(bytes, name, {std::nullopt, variable}));
}

DenseMatrix readDenseMatrix(const ByteSource& bytes, const std::string& name, std::int64_t expectedRows,
                            const std::string& variable) {
  StoredMatrix stored = unpackMatrix(bytes, name, {expectedRows, variable});
  if (stored.rows == 1 && expectedRows > 1 && stored.columns == expectedRows) turnRowIntoColumn(stored);
  checkRightHandSides(stored, expectedRows);
  return toDense(stored);
}

std::string formatDenseMatrix(const DenseMatrix& matrix) {
  std::string text = std::string("%%MatrixMarket matrix array ") + (matrix.isComplex ? "complex" : "real") +
                     " general\n" + std::to_string(matrix.rows) + " " + std::to_string(matrix.cols) + "\n";
  for (std::size_t index = 0; index < matrix.values.size(); ++index) {
    text += formatReal(matrix.values[index]);
    text += matrix.isComplex && index % 2 == 0 ? ' ' : '\n';
  }
  return text;
}

}  // namespace dagchol::cli

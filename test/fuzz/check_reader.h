// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

#include "programs/io/matrix_file.h"

namespace dagchol::fuzz {

inline void require(bool condition) {
  if (!condition) std::abort();
}

inline std::string_view viewOf(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

inline cli::ByteSource sourceOf(std::string_view bytes) {
  return [bytes](char* buffer, std::size_t capacity) mutable {
    const std::size_t count = bytes.copy(buffer, capacity);
    bytes.remove_prefix(count);
    return count;
  };
}

inline bool allFinite(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
}

/// Any bytes must give either a `FileError` with a printable message or a matrix that keeps its contract.
inline void checkSymmetricReader(std::string_view bytes) {
  cli::SymmetricMatrix matrix;
  try {
    matrix = cli::readSymmetricMatrix(sourceOf(bytes), "input");
  } catch (const cli::FileError& error) {
    for (const char character : std::string_view(error.what())) require(character >= ' ' && character <= '~');
    return;
  }
  const std::int64_t entries = matrix.row.size();
  require(matrix.start.size() == static_cast<std::size_t>(matrix.size) + 1);
  require(matrix.start.front() == 0 && matrix.start.back() == entries);
  require(matrix.values.size() == matrix.row.size() * (matrix.isComplex ? 2 : 1) && allFinite(matrix.values));
  require(matrix.isComplex || matrix.isHermitian);
  for (std::int64_t column = 0; column < matrix.size; ++column) {
    std::int64_t previous = column - 1;
    for (std::int64_t entry = matrix.start[column]; entry < matrix.start[column + 1]; ++entry) {
      require(matrix.row[entry] > previous && matrix.row[entry] < matrix.size);
      previous = matrix.row[entry];
      if (matrix.isComplex && matrix.isHermitian && previous == column) require(matrix.values[2 * entry + 1] == 0);
    }
  }
}

/// Whatever is accepted as right-hand sides must also survive being written and read again.
inline void checkDenseReader(std::string_view bytes) {
  constexpr std::int64_t kRows = 3;
  cli::DenseMatrix matrix;
  try {
    matrix = cli::readDenseMatrix(sourceOf(bytes), "input", kRows);
  } catch (const cli::FileError&) {
    return;
  }
  require(matrix.rows == kRows && matrix.cols > 0 && allFinite(matrix.values));
  const std::string written = cli::formatDenseMatrix(matrix);
  require(cli::readDenseMatrix(sourceOf(written), "output", kRows).values == matrix.values);
}

inline void checkBothReaders(std::string_view bytes) {
  checkSymmetricReader(bytes);
  checkDenseReader(bytes);
}

}  // namespace dagchol::fuzz

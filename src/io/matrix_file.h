// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/byte_source.h"
#include "io/file_error.h"

namespace dagchol::cli {

/// The lower triangle in compressed columns, with ascending rows and no repeats. All values are finite.
struct SymmetricMatrix {
  std::int64_t size = 0;
  bool isComplex = false;
  bool isHermitian = true;  ///< False only for a complex symmetric matrix that differs from its adjoint.
  std::vector<std::int64_t> start;
  std::vector<std::int64_t> row;
  std::vector<double> values;      ///< Real and imaginary parts alternate when `isComplex`.
  std::vector<std::string> notes;  ///< What the user should know about the way the file is understood.
};

struct DenseMatrix {
  std::int64_t rows = 0;
  std::int64_t cols = 0;
  bool isComplex = false;
  std::vector<double> values;  ///< Column major. Real and imaginary parts alternate when `isComplex`.
};

/// Reads any form that doc/file-formats.md lists, or throws `FileError`. The path "-" is standard input.
SymmetricMatrix readSymmetricMatrix(const std::string& path);

/// Reads right-hand sides: `expectedRows` rows and at least one column. From an archive of the SuiteSparse collection
/// it takes NAME/NAME_b.mtx.
DenseMatrix readDenseMatrix(const std::string& path, std::int64_t expectedRows);

/// The same two for bytes from elsewhere. `name` stands for the file in messages.
SymmetricMatrix readSymmetricMatrix(const ByteSource& bytes, const std::string& name);
DenseMatrix readDenseMatrix(const ByteSource& bytes, const std::string& name, std::int64_t expectedRows);

/// A Matrix Market array, in the fewest digits that read back to the same values, whatever the locale.
std::string formatDenseMatrix(const DenseMatrix& matrix);

}  // namespace dagchol::cli

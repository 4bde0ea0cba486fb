// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "programs/io/bytes/byte_source.h"
#include "programs/io/common/file_error.h"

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
  bool hasRightHandSides = false;  ///< A Harwell-Boeing file holds some too, which `readDenseMatrix` gives.
};

struct DenseMatrix {
  std::int64_t rows = 0;
  std::int64_t cols = 0;
  bool isComplex = false;
  std::vector<double> values;  ///< Column major. Real and imaginary parts alternate when `isComplex`.
  std::vector<std::string> notes = {};
};

/// Reads any form that doc/file-formats.md lists, or throws `FileError`. The path "-" is standard input. `variable`
/// chooses among those of a MATLAB, Octave or NumPy file.
SymmetricMatrix readSymmetricMatrix(const std::string& path, const std::string& variable = "");

/// Reads right-hand sides: `expectedRows` rows and at least one column. From a file that holds a matrix together with
/// its right-hand sides, it takes those.
DenseMatrix readDenseMatrix(const std::string& path, std::int64_t expectedRows, const std::string& variable = "");

/// The same two for bytes from elsewhere. `name` stands for the file in messages.
SymmetricMatrix readSymmetricMatrix(const ByteSource& bytes, const std::string& name, const std::string& variable = "");
DenseMatrix readDenseMatrix(const ByteSource& bytes, const std::string& name, std::int64_t expectedRows,
                            const std::string& variable = "");

/// A Matrix Market array, in the fewest digits that read back to the same values, whatever the locale.
std::string formatDenseMatrix(const DenseMatrix& matrix);

}  // namespace dagchol::cli

// SPDX-License-Identifier: MPL-2.0
#include "programs/io/lower_triangle.h"

#include <cmath>
#include <numeric>

#include "programs/io/common/read_limits.h"
#include "programs/io/entries/symmetry.h"

namespace dagchol::cli {
namespace {

void checkShape(const StoredMatrix& stored) {
  const auto refuse = [&](const std::string& cause) { throw FileError(stored.name, stored.sizeLine, cause); };
  if (stored.rows != stored.columns) refuse("the matrix is rectangular (" + stored.shape() + "), not square");
  if (stored.symmetry == Symmetry::Skew) {
    throw FileError(stored.name, "the header declares a skew-symmetric matrix, not a symmetric or Hermitian one");
  }
  if (stored.rows > 2 * static_cast<std::int64_t>(stored.entries.size()) + kMaxEmptyRows) {
    refuse("the file claims " + std::to_string(stored.rows) + " rows for " + std::to_string(stored.entries.size()) +
           " entries, which is beyond the limit of " + std::to_string(kMaxEmptyRows) + " empty rows");
  }
}

SymmetricMatrix foldPairs(const StoredMatrix& stored, const EntryPairs& pairs, const SymmetryFound& symmetry) {
  SymmetricMatrix matrix{stored.rows, stored.isComplex, symmetry.isHermitian,    {}, {},
                         {},          stored.notes,     stored.hasRightHandSides};
  matrix.start.assign(matrix.size + 1, 0);
  std::int64_t repeats = 0;
  bool isExact = true;
  pairs.forEach(symmetry.implied, [&](const EntryPair& pair) {
    const std::complex<double> difference = pair.reflected(symmetry.isHermitian) - pair.lower;
    const std::complex<double> value = pair.lower + difference / 2.0;
    if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
      throw FileError(stored.name, pair.line, "repeated entries sum to a value outside the range of a double");
    }
    ++matrix.start[pair.column + 1];
    matrix.row.push_back(pair.row);
    matrix.values.push_back(value.real());
    if (matrix.isComplex) matrix.values.push_back(value.imag());
    repeats += pair.repeats;
    isExact &= difference == 0.0;
  });
  std::partial_sum(matrix.start.begin(), matrix.start.end(), matrix.start.begin());

  if (!symmetry.note.empty()) matrix.notes.push_back(symmetry.note);
  if (repeats > 0) matrix.notes.push_back("repeated entries are summed (" + std::to_string(repeats) + " in all)");
  if (!isExact) {
    matrix.notes.push_back(std::string("the matrix is ") +
                           (matrix.isComplex && matrix.isHermitian ? "Hermitian" : "symmetric") +
                           " only up to rounding, so the mean of its two triangles is used");
  }
  return matrix;
}

}  // namespace

SymmetricMatrix toLowerTriangle(const StoredMatrix& stored) {
  checkShape(stored);
  const EntryPairs pairs(stored);
  return foldPairs(stored, pairs, findSymmetry(stored, pairs));
}

}  // namespace dagchol::cli

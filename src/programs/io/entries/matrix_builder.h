// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <complex>
#include <cstdint>
#include <string>
#include <vector>

#include "programs/io/entries/stored_matrix.h"

namespace dagchol::cli {

/// The values of an array, in the order of its file.
struct ArrayValues {
  std::vector<double> real;
  std::vector<double> imaginary;  ///< As many again if `isComplex`.
  bool isComplex = false;

  std::int64_t size() const { return real.size(); }
  std::complex<double> operator[](std::int64_t index) const { return {real[index], isComplex ? imaginary[index] : 0}; }
};

/// Makes a matrix of the arrays of a binary file, none of which it trusts. Indices count from zero.
class MatrixBuilder {
 public:
  MatrixBuilder(const std::string& name, double rows, double columns, bool isComplex);

  std::int64_t rows() const { return m_matrix.rows; }
  std::int64_t columns() const { return m_matrix.columns; }

  void add(double row, double column, std::complex<double> value);

  /// Every position, column by column or row by row. Zeros are left out.
  void addDense(const ArrayValues& values, bool byRows);

  /// Calls `visit(outer, index, position)` for each stored position of `outerCount` compressed rows or columns.
  template <class Visit>
  void forEachCompressed(const std::vector<double>& pointers, const std::vector<double>& indices,
                         std::int64_t outerCount, std::int64_t valueCount, Visit visit) const {
    checkPointers(pointers, outerCount, std::min<std::int64_t>(indices.size(), valueCount));
    std::int64_t position = 0;
    for (std::int64_t outer = 0; outer < outerCount; ++outer) {
      for (; position < static_cast<std::int64_t>(pointers[outer + 1]); ++position) {
        visit(static_cast<double>(outer), indices[position], position);
      }
    }
  }

  void addCompressed(const std::vector<double>& pointers, const std::vector<double>& indices, const ArrayValues& values,
                     bool byRows);

  /// Throws `FileError` unless `holds`.
  void require(bool holds, const char* fault) const;

  StoredMatrix finish() { return std::move(m_matrix); }

 private:
  void checkPointers(const std::vector<double>& pointers, std::int64_t outerCount, std::int64_t stored) const;

  StoredMatrix m_matrix;
};

}  // namespace dagchol::cli

// SPDX-License-Identifier: MPL-2.0
#include "programs/io/entries/matrix_builder.h"

#include <cmath>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

bool isIndexBelow(double index, std::int64_t end) {
  return index >= 0 && index < static_cast<double>(end) && index == std::floor(index);
}

}  // namespace

MatrixBuilder::MatrixBuilder(const std::string& name, double rows, double columns, bool isComplex) {
  if (!isIndexBelow(rows, kMaxDimension + 1) || !isIndexBelow(columns, kMaxDimension + 1)) {
    throw FileError(name, "the size " + formatReal(rows) + " x " + formatReal(columns) +
                              " is not within the limit of " + std::to_string(kMaxDimension));
  }
  m_matrix.name = name;
  m_matrix.rows = static_cast<std::int64_t>(rows);
  m_matrix.columns = static_cast<std::int64_t>(columns);
  m_matrix.isComplex = isComplex;
}

void MatrixBuilder::add(double row, double column, std::complex<double> value) {
  require(isIndexBelow(row, rows()) && isIndexBelow(column, columns()), "an index lies outside the matrix");
  const Entry entry{static_cast<std::int32_t>(row), static_cast<std::int32_t>(column), 0, value};
  if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
    throw FileError(m_matrix.name,
                    "entry " + formatPosition(entry.row, entry.column) + ", counting from 1, is not a finite number");
  }
  m_matrix.add(entry);
}

void MatrixBuilder::addDense(const ArrayValues& values, bool byRows) {
  require(values.size() == rows() * columns(), "the number of values does not fit the size");
  m_matrix.isArray = true;
  for (std::int64_t position = 0; position < values.size(); ++position) {
    const std::int64_t row = byRows ? position / columns() : position % rows();
    const std::int64_t column = byRows ? position % columns() : position / rows();
    if (values[position] != 0.0) add(static_cast<double>(row), static_cast<double>(column), values[position]);
  }
}

void MatrixBuilder::addCompressed(const std::vector<double>& pointers, const std::vector<double>& indices,
                                  const ArrayValues& values, bool byRows) {
  forEachCompressed(pointers, indices, byRows ? rows() : columns(), values.size(),
                    [&](double outer, double inner, std::int64_t position) {
                      add(byRows ? outer : inner, byRows ? inner : outer, values[position]);
                    });
}

void MatrixBuilder::require(bool holds, const char* fault) const {
  if (!holds) throw FileError(m_matrix.name, std::string("the matrix is damaged: ") + fault);
}

void MatrixBuilder::checkPointers(const std::vector<double>& pointers, std::int64_t outerCount,
                                  std::int64_t stored) const {
  require(pointers.size() == static_cast<std::size_t>(outerCount) + 1, "the number of pointers does not fit the size");
  require(pointers[0] == 0, "the first pointer is not 0");
  for (std::int64_t outer = 0; outer < outerCount; ++outer) {
    require(isIndexBelow(pointers[outer + 1], stored + 1), "a pointer lies outside the entries");
    require(pointers[outer + 1] >= pointers[outer], "the pointers decrease");
  }
}

}  // namespace dagchol::cli

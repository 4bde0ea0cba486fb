// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>
#include <cstring>

#include "support/scalar.h"
#include "support/types.h"

namespace dagchol {

/// The most columns that a block of a nodal matrix can have. The kernels size their stack arrays by it.
inline constexpr Index kMaxBlockSize = 512;

/// Most nodes of a surface have at most this many columns. Each such number has kernels of its own.
inline constexpr Index kNarrowNode = 8;

/// A view of a dense matrix whose rows are grouped into strips, each as high as one SIMD vector.
///
/// In the factor a strip holds its columns one after another, each as a vector of real parts and then one of imaginary
/// parts. That is the form into which a matrix product would pack its operands, so nothing is packed again. With
/// strips of one row it is MA87's storage by rows. The last strip is stored whole, padded with zeros.
template <class Scalar>
struct Block {
  using Real = RealOf<Scalar>;

  Real* data = nullptr;
  Index rows = 0;
  Index cols = 0;
  Offset stripStride = 0;
  Index colStride = 0;
  Index partStride = 0;
  /// A strip has 2^shift rows.
  int shift = 0;

  static Block inStrips(Real* data, Index rows, Index cols, int shift) {
    const Index step = kParts<Scalar> << shift;
    return {data, rows, cols, Offset{cols} * step, step, 1 << shift, shift};
  }

  /// With whole columns contiguous, so that a vector can be loaded from any row. Generated elements are kept so.
  static Block inColumns(Real* data, Index rows, Index cols, int shift) {
    const Index height = padded(rows, shift);
    return {data, rows, cols, 1 << shift, height * kParts<Scalar>, height, shift};
  }

  static Index padded(Index rows, int shift) { return (rows + (1 << shift) - 1) >> shift << shift; }
  /// The real numbers that either form takes.
  static Offset storage(Index rows, Index cols, int shift) {
    return Offset{padded(rows, shift)} * cols * kParts<Scalar>;
  }

  Index strips() const { return padded(rows, shift) >> shift; }
  /// The first row of the strip that holds `row`.
  Index stripStart(Index row) const { return row >> shift << shift; }

  Real* at(Index row, Index col) const {
    return data + (row >> shift) * stripStride + Offset{col} * colStride + (row & ((1 << shift) - 1));
  }
  Scalar get(Index row, Index col) const { return loadScalar<Scalar>(at(row, col), partStride); }
  void set(Index row, Index col, Scalar value) const { storeScalar(value, at(row, col), partStride); }
  void add(Index row, Index col, Scalar value) const { set(row, col, get(row, col) + value); }

  /// Rows [stripStart(first), last).
  Block rowRange(Index first, Index last) const {
    return {data + (first >> shift) * stripStride,
            last - stripStart(first),
            cols,
            stripStride,
            colStride,
            partStride,
            shift};
  }
  Block rowsFrom(Index first) const { return rowRange(first, rows); }
  Block colRange(Index first, Index last) const {
    return {data + Offset{first} * colStride, rows, last - first, stripStride, colStride, partStride, shift};
  }
  Block column(Index col) const { return colRange(col, col + 1); }

  /// For a view in strips that has all of their columns.
  void setZero() const { std::memset(data, 0, strips() * stripStride * sizeof(Real)); }
};

/// Says where consecutive rows (or columns) of a source go: row skip + k to index[k] - bias, for k below count.
struct IndexMap {
  const Index* index = nullptr;
  Index count = 0;
  Index skip = 0;
  Index bias = 0;

  Index operator[](Index k) const { return index[k] - bias; }
};

/// To the rows from `first` on. There are at most kMaxBlockSize.
inline IndexMap consecutiveRows(Index first, Index count, Index skip = 0) {
  static constexpr auto kNumbers = [] {
    std::array<Index, kMaxBlockSize> numbers{};
    for (Index k = 0; k < kMaxBlockSize; ++k) numbers[k] = k;
    return numbers;
  }();
  return {kNumbers.data(), count, skip, -first};
}

/// Right-hand sides, interleaved: a row holds `width` real parts and then as many imaginary parts. The width is one
/// that widthFor() gives.
template <class Scalar>
struct Vectors {
  /// More read L less often, and take more workspace.
  static constexpr Index kMostWidth = 32;

  RealOf<Scalar>* data = nullptr;
  Index width = 1;

  static Index widthFor(Index count, int shift) {
    return count <= (kIsComplex<Scalar> ? 1 : 2) ? count : roundUp(count, 1 << shift);
  }

  Offset rowStride() const { return Offset{width} * kParts<Scalar>; }
  RealOf<Scalar>* row(Offset index) const { return data + index * rowStride(); }
  Vectors from(Offset index) const { return {row(index), width}; }
  Scalar get(Offset index, Index which) const { return loadScalar<Scalar>(row(index) + which, width); }
  void set(Offset index, Index which, Scalar value) const { storeScalar(value, row(index) + which, width); }
  void addRow(Offset to, Offset from) const {
    for (Offset r = 0; r < rowStride(); ++r) row(to)[r] += row(from)[r];
  }
};

}  // namespace dagchol

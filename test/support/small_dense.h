// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <random>

#include "kernels/block.h"

namespace dagchol::test {

/// The larger, or infinity for a NaN.
inline double worse(double worst, double error) {
  return std::isnan(error) ? std::numeric_limits<double>::infinity() : std::max(worst, error);
}

/// A matrix in strips that owns its entries, with plain loops to check the kernels against.
template <class Scalar>
class Stored {
 public:
  Stored(Index rows, Index cols, int shift)
      : m_rows(rows), m_cols(cols), m_shift(shift), m_entries(Block<Scalar>::storage(rows, cols, shift) + kSlack) {}

  Block<Scalar> view() const { return Block<Scalar>::inStrips(m_entries.data(), m_rows, m_cols, m_shift); }
  operator Block<Scalar>() const { return view(); }
  Index rows() const { return m_rows; }
  Stored copy() const { return *this; }

  template <class Visit>
  void forEach(const Visit& visit) const {
    for (Index row = 0; row < m_rows; ++row) {
      for (Index col = 0; col < m_cols; ++col) visit(row, col);
    }
  }

  void clearUpper() {
    forEach([&](Index row, Index col) { view().set(row, col, row < col ? Scalar(0) : view().get(row, col)); });
  }

  Stored timesDiagonal(const std::vector<Scalar>& diagonal) const {
    Stored result = *this;
    forEach([&](Index row, Index col) { result.view().set(row, col, view().get(row, col) * diagonal[col]); });
    return result;
  }

  Stored minusProduct(const Block<Scalar>& left, const Block<Scalar>& right, bool hermitian) const {
    Stored result = *this;
    forEach([&](Index row, Index col) {
      Scalar sum = 0;
      for (Index k = 0; k < left.cols; ++k) sum += left.get(row, k) * mirror(right.get(col, k), hermitian);
      result.view().add(row, col, -sum);
    });
    return result;
  }

  double largest(bool lowerOnly = false) const {
    double most = 0;
    forEach([&](Index row, Index col) {
      most = lowerOnly && row < col ? most : worse(most, std::abs(view().get(row, col)));
    });
    return most;
  }

  double distance(const Stored& other) const {
    double most = 0;
    forEach(
        [&](Index row, Index col) { most = worse(most, std::abs(view().get(row, col) - other.view().get(row, col))); });
    return most;
  }

 private:
  /// Kernels may load a little past the end.
  static constexpr int kSlack = 256;
  Index m_rows;
  Index m_cols;
  int m_shift;
  mutable std::vector<RealOf<Scalar>> m_entries;
};

template <class Scalar>
class Numbers {
 public:
  Numbers(unsigned seed, int shift) : m_engine(seed), m_shift(shift) {}

  /// From 1 to `most`.
  Index size(Index most) { return 1 + static_cast<Index>(m_engine() % most); }

  Stored<Scalar> matrix(Index rows, Index cols) {
    Stored<Scalar> result(rows, cols, m_shift);
    result.forEach([&](Index row, Index col) {
      const RealOf<Scalar> parts[2] = {real(), real()};
      result.view().set(row, col, loadScalar<Scalar>(parts, 1));
    });
    return result;
  }

  /// Its lower triangle is that of a diagonally dominant matrix.
  Stored<Scalar> dominant(Index order, bool realDiagonal) {
    Stored<Scalar> result = matrix(order, order);
    for (Index k = 0; k < order; ++k)
      result.view().set(k, k, Scalar(order + 2) + (realDiagonal ? Scalar(0) : result.view().get(k, k)));
    return result;
  }

  /// With runs and gaps.
  std::vector<Index> ascending(Index count) {
    std::vector<Index> result;
    for (Index next = size(5) - 1; sizeOf(result) < count; next += size(4) == 1 ? size(6) : 1) result.push_back(next);
    return result;
  }

 private:
  RealOf<Scalar> real() { return static_cast<RealOf<Scalar>>(size(2001) - 1001) / 1000; }

  std::mt19937 m_engine;
  int m_shift;
};

}  // namespace dagchol::test

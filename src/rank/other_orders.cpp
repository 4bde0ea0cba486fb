// SPDX-License-Identifier: MPL-2.0
#include "rank/other_orders.h"

#include <numeric>
#include <random>

namespace dagchol {
namespace {

/// A part is eliminated as a dense matrix, so many times.
constexpr Index kLargestPart = 48;
constexpr int kOrdersTried = 128;

Array<Index> partOf(const Pattern& pattern, Index unknown) {
  Array<Index> parent(pattern.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto rootOf = [&](Index k) {
    while (parent[k] != k) k = parent[k] = parent[parent[k]];
    return k;
  };
  for (Index col = 0; col < pattern.size(); ++col) {
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) parent[rootOf(col)] = rootOf(pattern.row[e]);
  }
  Array<Index> part;
  for (Index k = 0; k < pattern.size(); ++k) {
    if (rootOf(k) == rootOf(unknown)) part.push_back(k);
  }
  return part;
}

template <class Scalar>
class DenseElimination {
 public:
  DenseElimination(const MatrixOperator<Scalar>& matrix, const Array<Index>& part)
      : m_size(sizeOf(part)), m_hermitian(matrix.hermitian), m_entries(Offset{m_size} * m_size), m_left(m_size) {
    std::iota(m_left.begin(), m_left.end(), 0);
    const Pattern& pattern = matrix.pattern;
    for (Index col = 0; col < m_size; ++col) {
      at(col, col) = matrix.values.diagonal[part[col]];
      for (Index e = pattern.start[part[col]]; e < pattern.start[part[col] + 1]; ++e) {
        const auto row = static_cast<Index>(std::lower_bound(part.begin(), part.end(), pattern.row[e]) - part.begin());
        at(row, col) += matrix.values.offDiagonal[e];
        at(col, row) = mirror(at(row, col), m_hermitian);
      }
    }
    for (Index col = 0; col < m_size; ++col) m_isDense.push_back(degree(col) + 2 > pattern.size());
  }

  /// Eliminates all unknowns, breaking ties at random. Returns false at a zero pivot.
  bool getsThrough(std::minstd_rand& random) {
    for (Index k = 1; k < m_size; ++k) std::swap(m_left[k], m_left[random() % (k + 1)]);
    // Eigen's ordering leaves the rows that are all but full to the end, in their own order.
    const auto rank = [&](Index col) { return m_isDense[col] ? m_size + 1 + col : degree(col); };
    const auto byDegree = [&](Index a, Index b) { return rank(a) < rank(b); };
    while (!m_left.empty()) {
      const auto next = std::min_element(m_left.begin(), m_left.end(), byDegree);
      const Index pivot = *next;
      m_left.erase(next);
      if (at(pivot, pivot) == Scalar(0)) return false;
      for (auto col = m_left.begin(); col != m_left.end(); ++col) {
        const Scalar multiplier = at(pivot, *col) / at(pivot, pivot);
        for (auto row = col; row != m_left.end(); ++row) {
          at(*row, *col) -= at(*row, pivot) * multiplier;
          at(*col, *row) = mirror(at(*row, *col), m_hermitian);
        }
      }
    }
    return true;
  }

 private:
  Scalar& at(Index row, Index col) { return m_entries[Offset{col} * m_size + row]; }
  Index degree(Index col) {
    return static_cast<Index>(
        std::count_if(m_left.begin(), m_left.end(), [&](Index row) { return at(row, col) != Scalar(0); }));
  }

  Index m_size;
  bool m_hermitian;
  Array<Scalar> m_entries;
  Array<Index> m_left;
  std::vector<bool> m_isDense;
};

}  // namespace

template <class Scalar>
bool anotherOrderGetsThrough(const MatrixOperator<Scalar>& matrix, Index unknown) {
  const Array<Index> part = partOf(matrix.pattern, unknown);
  if (sizeOf(part) > kLargestPart) return false;
  const DenseElimination<Scalar> start(matrix, part);
  std::minstd_rand random;
  for (int trial = 0; trial < kOrdersTried; ++trial) {
    if (DenseElimination<Scalar>(start).getsThrough(random)) return true;
  }
  return false;
}

#define DAGCHOL_DEFINE(Scalar) template bool anotherOrderGetsThrough(const MatrixOperator<Scalar>&, Index);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
// Dense references in higher precision, which share no code with the library or with Eigen's solvers.
#pragma once

#include "support/problems.h"

namespace dagchol::test {

using Wide = std::complex<long double>;

/// A square matrix by rows.
class WideMatrix {
 public:
  template <class Scalar>
  explicit WideMatrix(const Dense<Scalar>& matrix) : m_size(static_cast<int>(matrix.rows())) {
    for (int row = 0; row < m_size; ++row) {
      for (int col = 0; col < m_size; ++col)
        m_entries.emplace_back(std::real(matrix(row, col)), std::imag(matrix(row, col)));
    }
  }

  /// By Gauss-Jordan elimination with partial pivoting. Not finite for a singular matrix.
  template <class Scalar>
  Dense<Scalar> solve(const Dense<Scalar>& b, double* logAbsDeterminant = nullptr) const {
    const int width = m_size + static_cast<int>(b.cols());
    std::vector<std::vector<Wide>> rows(m_size);
    for (int row = 0; row < m_size; ++row) {
      rows[row].assign(m_entries.begin() + row * m_size, m_entries.begin() + (row + 1) * m_size);
      for (int col = 0; col < b.cols(); ++col) rows[row].emplace_back(std::real(b(row, col)), std::imag(b(row, col)));
    }
    long double logarithm = 0;
    for (int k = 0; k < m_size; ++k) {
      rows[k].swap(*std::max_element(rows.begin() + k, rows.end(),
                                     [&](auto& x, auto& y) { return std::norm(x[k]) < std::norm(y[k]); }));
      logarithm += std::log(std::abs(rows[k][k]));
      const Wide inverse = Wide(1) / rows[k][k];
      for (Wide& entry : rows[k]) entry *= inverse;
      for (int row = 0; row < m_size; ++row) {
        const Wide factor = rows[row][k];
        for (int col = k; row != k && factor != Wide(0) && col < width; ++col) rows[row][col] -= factor * rows[k][col];
      }
    }
    if (logAbsDeterminant) *logAbsDeterminant = static_cast<double>(logarithm);
    Dense<Scalar> x(m_size, b.cols());
    for (int row = 0; row < m_size; ++row) {
      for (int col = m_size; col < width; ++col) x(row, col - m_size) = narrow<Scalar>(rows[row][col]);
    }
    return x;
  }

  /// Of a nonsingular Hermitian matrix, by congruences that first make the pivot as large as any entry.
  int negativeEigenvalues() const {
    std::vector<Wide> a = m_entries;
    const auto addMultiple = [&](int to, int from, Wide factor) {
      for (int k = 0; k < m_size; ++k) a[to * m_size + k] += factor * a[from * m_size + k];
      for (int k = 0; k < m_size; ++k) a[k * m_size + to] += std::conj(factor) * a[k * m_size + from];
    };
    int negative = 0;
    for (int step = 0; step < m_size; ++step) {
      const auto at = static_cast<int>(
          std::max_element(a.begin(), a.end(), [](Wide x, Wide y) { return std::norm(x) < std::norm(y); }) - a.begin());
      const int k = at / m_size;
      const int other = at % m_size;
      const long double sign = (a[k * m_size + k] + a[other * m_size + other]).real() < 0 ? -1 : 1;
      if (other != k) addMultiple(k, other, sign * a[at] / std::abs(a[at]));
      const long double pivot = a[k * m_size + k].real();
      negative += pivot < 0;
      for (int row = 0; row < m_size; ++row) {
        if (row != k && a[row * m_size + k] != Wide(0)) addMultiple(row, k, -a[row * m_size + k] / pivot);
      }
      for (int j = 0; j < m_size; ++j) a[k * m_size + j] = a[j * m_size + k] = 0;
    }
    return negative;
  }

 private:
  template <class Scalar>
  static Scalar narrow(Wide value) {
    if constexpr (Eigen::NumTraits<Scalar>::IsComplex) {
      return static_cast<Scalar>(value);
    } else {
      return static_cast<Scalar>(value.real());
    }
  }

  int m_size;
  std::vector<Wide> m_entries;
};

template <class Scalar>
Dense<Scalar> wideInverse(const Dense<Scalar>& matrix) {
  return WideMatrix(matrix).solve<Scalar>(Dense<Scalar>::Identity(matrix.rows(), matrix.rows()));
}

/// In the 1-norm. Infinite for a singular matrix.
template <class Scalar>
double conditionOf(const Dense<Scalar>& matrix) {
  return largest(matrix.cwiseAbs().colwise().sum()) * largest(wideInverse(matrix).cwiseAbs().colwise().sum());
}

/// The largest |b - A x| / (|A||x| + |b|) of any row, for a sparse A with both triangles.
template <class Scalar>
double rowWiseError(const Eigen::SparseMatrix<Scalar>& matrix, const Dense<Scalar>& x, const Dense<Scalar>& b) {
  if (!x.allFinite()) return std::numeric_limits<double>::infinity();
  const auto wide = [](Scalar value) { return Wide(std::real(value), std::imag(value)); };
  long double worst = 0;
  for (Eigen::Index r = 0; r < b.cols(); ++r) {
    std::vector<Wide> residual(b.rows());
    std::vector<long double> bound(b.rows());
    for (Eigen::Index k = 0; k < b.rows(); ++k) residual[k] = wide(b(k, r)), bound[k] = std::abs(residual[k]);
    for (Eigen::Index col = 0; col < matrix.cols(); ++col) {
      for (typename Eigen::SparseMatrix<Scalar>::InnerIterator it(matrix, col); it; ++it) {
        const Wide term = wide(it.value()) * wide(x(col, r));
        residual[it.row()] -= term;
        bound[it.row()] += std::abs(term);
      }
    }
    for (Eigen::Index k = 0; k < b.rows(); ++k)
      worst = std::max(worst, bound[k] > 0 ? std::abs(residual[k]) / bound[k] : 0);
  }
  return static_cast<double>(worst);
}

}  // namespace dagchol::test

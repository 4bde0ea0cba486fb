// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/Dense>
#include <Eigen/SparseCore>

#include "support/random.h"

namespace dagchol::test {

template <class Scalar>
using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
using Complex = std::complex<double>;
using Matrix = Eigen::SparseMatrix<double>;

enum class Spectrum { Definite, Indefinite, ZeroDiagonal };

/// A matrix with one of several kinds of pattern: scattered, a grid, a band, an arrow, dense blocks, or a mesh with
/// several unknowns to a node.
template <class Scalar>
Dense<Scalar> randomMatrix(Random& random, int size, Spectrum spectrum, bool hermitian = true) {
  const int kind = random.integer(0, 5);
  const int width = random.integer(2, 12);
  const double density = random.integer(1, 8) / (size + 1.0);
  const auto linked = [&](int row, int col) {
    const int apart = row / 3 - col / 3;
    if (kind == 0) return random.chance(density);
    if (kind == 1) return (row - col == 1 && row % width != 0) || row - col == width;
    if (kind == 2) return row - col <= width;
    if (kind == 3) return col < width || row - col == 1;
    if (kind == 4) return row / (3 * width) == col / (3 * width) || random.chance(density / 20);
    return apart <= 1 || apart == width;
  };
  Dense<Scalar> matrix = Dense<Scalar>::Zero(size, size);
  for (int col = 0; col < size; ++col) {
    for (int row = col + 1; row < size; ++row) {
      // Pairs of neighbours keep a matrix with an empty diagonal from being singular.
      const bool paired = spectrum == Spectrum::ZeroDiagonal && row == col + 1 && col % 2 == 0;
      if (!linked(row, col) && !paired) continue;
      matrix(row, col) = random.scalar<Scalar>() + Scalar(paired ? 2 : 0);
      matrix(col, row) = hermitian ? Eigen::numext::conj(matrix(row, col)) : matrix(row, col);
    }
  }
  for (int k = 0; k < size; ++k) {
    const Scalar value = hermitian ? Scalar(std::real(random.scalar<Scalar>())) : random.scalar<Scalar>();
    if (spectrum == Spectrum::Definite) {
      matrix(k, k) = matrix.col(k).cwiseAbs().sum() + Scalar(2) + value;
    } else if (spectrum == Spectrum::Indefinite || k + 1 == size || random.chance(0.2)) {
      matrix(k, k) = value * Scalar(random.chance(0.3) && k + 1 < size ? 1e-3F : 1);
    }
  }
  return matrix;
}

/// The lower triangle of the 7-point Laplacian on a box, plus `shift` on the diagonal.
inline Matrix laplacian(int nx, int ny, int nz = 1, double shift = 0) {
  std::vector<Eigen::Triplet<double>> entries;
  const int size = nx * ny * nz;
  for (int k = 0; k < size; ++k) {
    entries.emplace_back(k, k, 6 + shift);
    if ((k + 1) % nx != 0) entries.emplace_back(k + 1, k, -1);
    if (k / nx % ny + 1 < ny) entries.emplace_back(k + nx, k, -1);
    if (k + nx * ny < size) entries.emplace_back(k + nx * ny, k, -1);
  }
  Matrix matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// Infinite if there is a NaN, so that it fails every bound.
template <class Expression>
double largest(const Eigen::MatrixBase<Expression>& matrix) {
  const Dense<typename Expression::Scalar> values = matrix;
  if (!values.allFinite()) return std::numeric_limits<double>::infinity();
  return values.size() == 0 ? 0 : static_cast<double>(values.cwiseAbs().maxCoeff());
}

/// |b - A x| / (|A||x| + |b|) in the infinity norm, for a whole dense or sparse A.
template <class Whole, class X, class B>
double backwardError(const Whole& matrix, const X& x, const B& b) {
  using Real = typename Whole::RealScalar;
  if (!x.allFinite()) return std::numeric_limits<double>::infinity();
  const double norm = largest(matrix.cwiseAbs() * Vector<Real>::Ones(matrix.cols()));
  return largest(b - matrix * x) / (norm * largest(x) + largest(b));
}

inline double lowerBackwardError(const Matrix& lower, const Eigen::VectorXd& x, const Eigen::VectorXd& b) {
  return backwardError(Matrix(lower.selfadjointView<Eigen::Lower>()), x, b);
}

template <class Scalar>
constexpr double kRounding = std::numeric_limits<typename Eigen::NumTraits<Scalar>::Real>::epsilon();

template <class Scalar>
bool sameBits(const Dense<Scalar>& a, const Dense<Scalar>& b) {
  return a.size() == b.size() && (a.size() == 0 || std::memcmp(a.data(), b.data(), a.size() * sizeof(Scalar)) == 0);
}

}  // namespace dagchol::test

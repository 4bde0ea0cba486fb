// SPDX-License-Identifier: MPL-2.0
// Written against release 0.1.0, and never edited.
#pragma once

#include <Eigen/DagCholesky>
#include <cmath>
#include <complex>
#include <cstdio>
#include <vector>

#define CHECK(...) released::check((__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)

namespace released {

using Complex = std::complex<double>;
using Matrix = Eigen::SparseMatrix<double>;
using Dense = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using LLT = Eigen::DagLLT<Matrix>;
using LDLT = Eigen::DagLDLT<Matrix>;

inline int checks = 0;
inline int failures = 0;

inline void check(bool holds, const char* condition, const char* file, int line) {
  ++checks;
  if (holds) return;
  ++failures;
  std::fprintf(stderr, "%s:%d: %s does not hold\n", file, line, condition);
}

template <class Exception, class Action>
bool throws(const Action& action) {
  try {
    action();
  } catch (const Exception&) {
    return true;
  }
  return false;
}

inline bool near(Complex value, Complex expected) { return std::abs(value - expected) <= 1e-10 * std::abs(expected); }

/// Entry by entry, for entries of the order of one. NaN agrees with nothing.
inline bool agree(const Dense& value, const Dense& expected) {
  return value.rows() == expected.rows() && value.cols() == expected.cols() &&
         ((value - expected).array().abs() <= 1e-9).all();
}

/// The rows of a square matrix. Zeros are not stored.
template <class Sparse = Matrix>
Sparse fromRows(const std::vector<std::vector<typename Sparse::Scalar>>& rows) {
  const int size = static_cast<int>(rows.size());
  Sparse matrix(size, size);
  for (int row = 0; row < size; ++row) {
    for (int col = 0; col < size; ++col) {
      if (rows[row][col] != typename Sparse::Scalar(0)) matrix.insert(row, col) = rows[row][col];
    }
  }
  matrix.makeCompressed();
  return matrix;
}

/// The five-point Laplacian with fixed edges, in both triangles.
inline Matrix grid(int width, int height) {
  const int size = width * height;
  Matrix matrix(size, size);
  matrix.reserve(Eigen::VectorXi::Constant(size, 5));
  for (int node = 0; node < size; ++node) {
    matrix.insert(node, node) = 4;
    for (const int other : {node % width > 0 ? node - 1 : -1, node - width}) {
      if (other < 0) continue;
      matrix.insert(node, other) = -1;
      matrix.insert(other, node) = -1;
    }
  }
  matrix.makeCompressed();
  return matrix;
}

/// Its eigenvalues, in closed form.
inline Vector gridEigenvalues(int width, int height) {
  const double pi = std::acos(-1.0);
  Vector values(width * height);
  for (int x = 0; x < width; ++x) {
    for (int y = 0; y < height; ++y) {
      values[x + width * y] = 4 - 2 * std::cos(pi * (x + 1) / (width + 1)) - 2 * std::cos(pi * (y + 1) / (height + 1));
    }
  }
  return values;
}

inline Vector ramp(Eigen::Index size) { return Vector::LinSpaced(size, 1, 2); }

/// Whether `solver` finds a known x from `matrix * x`.
template <class Solver>
bool solves(const Solver& solver, const Matrix& matrix) {
  const Vector x = ramp(matrix.rows());
  const Vector b = matrix * x;
  return solver.info() == Eigen::Success && agree(Vector(solver.solve(b)), x);
}

}  // namespace released

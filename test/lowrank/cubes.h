// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/DagCholesky>

#include "support/structures.h"

namespace dagchol::test {

/// Clusters of 32 make a cube of a few thousand unknowns like a large one.
template <class Solver>
Solver compressing(double tolerance = 1e-4, bool mixed = false) {
  Solver solver;
  solver.options().lowRank = true;
  solver.options().lowRankTolerance = tolerance;
  solver.options().mixedPrecision = mixed;
  solver.options().blockSize = 32;
  return solver;
}

/// The lower triangle of a cube's Laplacian. A Hermitian one has random phases, which leave its spectrum as it is, and
/// a complex symmetric one is damped.
template <class Scalar>
Eigen::SparseMatrix<Scalar> cube(int side, double shift = 0, bool hermitian = true) {
  using Real = typename Eigen::NumTraits<Scalar>::Real;
  Eigen::SparseMatrix<Scalar> matrix = laplacian(side, side, side, shift).cast<Real>().template cast<Scalar>();
  if constexpr (Eigen::NumTraits<Scalar>::IsComplex) {
    Vector<Scalar> phases = Random(1).dense<Scalar>(matrix.rows(), 1);
    phases.array() /= phases.array().abs().template cast<Scalar>();
    const Vector<Scalar> diagonal = matrix.diagonal();
    if (hermitian) matrix = phases.asDiagonal() * matrix * phases.conjugate().asDiagonal();
    matrix.diagonal() = diagonal.array() + Scalar(0, hermitian ? 0 : 0.25);
  }
  return matrix;
}

/// The eigenvalues of that cube below `level`, from their closed form.
inline Eigen::Index eigenvaluesBelow(int side, double level) {
  const auto along = [=](int wave) { return 2 - 2 * std::cos((wave % side + 1) * EIGEN_PI / (side + 1)); };
  Eigen::Index count = 0;
  for (int k = 0; k < side * side * side; ++k) count += along(k) + along(k / side) + along(k / side / side) < level;
  return count;
}

inline double leastEigenvalue(int side) { return 6 - 6 * std::cos(static_cast<double>(EIGEN_PI) / (side + 1)); }

}  // namespace dagchol::test

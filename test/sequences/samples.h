// SPDX-License-Identifier: MPL-2.0
// The problems behind the stored samples in the folders format-*. Neither they nor those files may ever change.
#pragma once

#include <Eigen/DagCholesky>
#include <fstream>
#include <sstream>

#include "support/problems.h"

namespace dagchol::test {

/// A 5 by 4 grid in closed form, with both triangles.
template <class Scalar>
Dense<Scalar> sampleMatrix(double diagonal, bool hermitian = true) {
  Dense<Scalar> matrix = Dense<Scalar>::Zero(20, 20);
  using Real = typename Eigen::NumTraits<Scalar>::Real;
  for (int col = 0; col < 20; ++col) {
    matrix(col, col) = static_cast<Real>(diagonal * (1 + col % 3 / 4.0));
    for (const int row : {col + 1, col + 5}) {
      if (row >= 20 || (row == col + 1 && row % 5 == 0)) continue;
      matrix(row, col) = static_cast<Real>(-1 - (row + 2 * col) % 5 / 8.0);
      if constexpr (Eigen::NumTraits<Scalar>::IsComplex) matrix(row, col) += Scalar(0, 0.25);
      matrix(col, row) = hermitian ? Eigen::numext::conj(matrix(row, col)) : matrix(row, col);
    }
  }
  return matrix;
}

/// That matrix with a spring, a penalty on one unknown, and a spring of the given stiffness.
struct UpdatedSample {
  using Solver = Eigen::DagLDLT<Matrix>;

  void update(Solver& solver, double sign) const {
    const auto unit = [](int k) { return Matrix(Eigen::VectorXd::Unit(20, k).sparseView()); };
    solver.rankUpdate(unit(0) - unit(19), 0.3 * sign).rankUpdate(unit(3), 1e20 * sign);
    solver.rankUpdate(unit(7) - unit(12), stiffness * sign);
  }
  Solver make() const {
    Solver solver;
    solver.options().mixedPrecision = mixed;
    update(solver.compute(sampleMatrix<double>(diagonal).sparseView()), 1);
    return solver;
  }

  const char* name;
  double diagonal;
  double stiffness;
  bool mixed;
};

inline constexpr UpdatedSample kUpdatedSamples[] = {
    {"ldlt-stiff", 6, 1e18, false}, {"ldlt-pairs", 1e-3, 0.7, false}, {"ldlt-mixed", 6, 0.7, true}};

inline std::string sampleBytes(const std::string& name, int version = 1) {
  std::ifstream file(DAGCHOLESKY_SAMPLES "/format-" + std::to_string(version) + "/" + name + ".dagchol",
                     std::ios::binary);
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

}  // namespace dagchol::test

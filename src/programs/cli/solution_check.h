// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "programs/cli/linear_system.h"

// Measures of a solution that are taken from the files, and so owe nothing to the solver.
namespace dagchol::cli {

/// b - A x.
template <class Scalar, class Dense>
Dense residualOf(const LinearSystem<Scalar>& system, const Dense& x) {
  Dense residual = system.b;
  system.forEachEntry(
      [&](Eigen::Index row, Eigen::Index col, Scalar value) { residual.row(row) -= value * x.row(col); });
  return residual;
}

/// The diagonal D that brings the largest entry of each row of D A D near one, by Ruiz's iteration.
template <class Scalar>
Eigen::VectorXd equilibrationOf(const LinearSystem<Scalar>& system) {
  // Each sweep halves the logarithm of the imbalance, so these suffice for the whole range of a double.
  constexpr int kSweeps = 12;
  Eigen::VectorXd scale = Eigen::VectorXd::Ones(system.b.rows());
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    Eigen::VectorXd largest = Eigen::VectorXd::Zero(scale.size());
    system.forEachEntry([&](Eigen::Index row, Eigen::Index col, Scalar value) {
      largest[row] = std::max(largest[row], scale[row] * std::abs(value) * scale[col]);
    });
    for (Eigen::Index row = 0; row < scale.size(); ++row) scale[row] /= largest[row] > 0 ? std::sqrt(largest[row]) : 1;
  }
  return scale;
}

/// The largest |b - A x| / (|A||x| + |b|) over rows and columns, after Oettli and Prager. Where the denominator is only
/// rounding error, the largest equilibrated entry of x stands in for those of the row, after Arioli, Demmel and Duff.
template <class Scalar, class Dense>
double rowWiseError(const LinearSystem<Scalar>& system, const Dense& x) {
  constexpr double kNegligible = 1000 * std::numeric_limits<double>::epsilon();
  const Dense residual = residualOf(system, x);
  if (!residual.allFinite()) return std::numeric_limits<double>::infinity();
  const Eigen::MatrixXd moduli = x.cwiseAbs();
  Eigen::MatrixXd size = system.b.cwiseAbs();
  system.forEachEntry(
      [&](Eigen::Index row, Eigen::Index col, Scalar value) { size.row(row) += std::abs(value) * moduli.row(col); });
  const Eigen::VectorXd scale = equilibrationOf(system);
  double worst = 0;
  for (Eigen::Index col = 0; col < x.cols() && x.rows() > 0; ++col) {
    const double largest = moduli.col(col).cwiseQuotient(scale).maxCoeff();
    for (Eigen::Index row = 0; row < x.rows(); ++row) {
      const double bound = largest / scale[row];
      const double denominator = size(row, col) + (size(row, col) <= kNegligible * bound ? bound : 0);
      if (residual(row, col) != Scalar(0)) worst = std::max(worst, std::abs(residual(row, col)) / denominator);
    }
  }
  return worst;
}

/// The share of b that x leaves unexplained, in the worst column, with the rows equilibrated. A backward error cannot
/// tell this: on a singular matrix, any x that is large enough has a small one.
template <class Scalar, class Dense>
double unexplainedShare(const LinearSystem<Scalar>& system, const Dense& x) {
  const Dense residual = residualOf(system, x);
  if (!residual.allFinite()) return std::numeric_limits<double>::infinity();
  Eigen::MatrixXd size = system.b.cwiseAbs();
  // A row's sum may cancel to rounding errors, which no x need explain.
  if (system.sumsRows) {
    size.setZero();
    system.forEachEntry([&](Eigen::Index row, Eigen::Index, Scalar value) { size(row, 0) += std::abs(value); });
  }
  const Eigen::VectorXd scale = equilibrationOf(system);
  double worst = 0;
  for (Eigen::Index col = 0; col < x.cols() && x.rows() > 0; ++col) {
    const double left = residual.col(col).cwiseAbs().cwiseProduct(scale).maxCoeff();
    if (left > 0) worst = std::max(worst, left / size.col(col).cwiseProduct(scale).maxCoeff());
  }
  return worst;
}

}  // namespace dagchol::cli

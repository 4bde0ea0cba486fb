// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/SparseCore>
#include <limits>

namespace dagchol::cli {

/// The largest |b - A x| / (|A||x| + |b|) over the columns, in infinity norms. `lower` is the lower triangle of A.
template <class Scalar, class StorageIndex, class Dense>
double backwardError(const Eigen::SparseMatrix<Scalar, Eigen::ColMajor, StorageIndex>& lower, bool hermitian,
                     const Dense& x, const Dense& b) {
  if (!x.allFinite()) return std::numeric_limits<double>::infinity();
  Dense residual = b;
  Eigen::VectorXd rowSums = Eigen::VectorXd::Zero(lower.rows());
  for (Eigen::Index col = 0; col < lower.cols(); ++col) {
    for (typename std::decay_t<decltype(lower)>::InnerIterator entry(lower, col); entry; ++entry) {
      residual.row(entry.row()) -= entry.value() * x.row(col);
      rowSums[entry.row()] += std::abs(entry.value());
      if (entry.row() == col) continue;
      residual.row(col) -= (hermitian ? Eigen::numext::conj(entry.value()) : entry.value()) * x.row(entry.row());
      rowSums[col] += std::abs(entry.value());
    }
  }
  double worst = 0;
  for (Eigen::Index col = 0; col < b.cols() && b.rows() > 0; ++col) {
    const auto norm = [col](const Dense& vectors) -> double { return vectors.col(col).cwiseAbs().maxCoeff(); };
    if (norm(residual) > 0) worst = std::max(worst, norm(residual) / (rowSums.maxCoeff() * norm(x) + norm(b)));
  }
  return worst;
}

}  // namespace dagchol::cli

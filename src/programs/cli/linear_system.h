// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/SparseCore>

#include "programs/io/to_eigen.h"

namespace dagchol::cli {

/// A x = b, as the files give it.
template <class Scalar>
struct LinearSystem {
  using Sparse = Eigen::SparseMatrix<Scalar, Eigen::ColMajor, std::int64_t>;
  using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

  /// If `rhs` has no columns, b is A times a vector of ones.
  LinearSystem(const SymmetricMatrix& file, const DenseMatrix& rhs)
      : lower(toEigen<Scalar, std::int64_t>(file)), isHermitian(file.isHermitian), sumsRows(rhs.cols == 0) {
    b = sumsRows ? Dense(Dense::Zero(file.size, 1)) : toEigen<Scalar>(rhs);
    if (sumsRows) forEachEntry([&](Eigen::Index row, Eigen::Index, Scalar value) { b(row, 0) += value; });
  }

  /// Calls `visit(row, column, value)` for both triangles.
  template <class Visit>
  void forEachEntry(const Visit& visit) const {
    for (Eigen::Index col = 0; col < lower.cols(); ++col) {
      for (typename Sparse::InnerIterator entry(lower, col); entry; ++entry) {
        visit(entry.row(), col, entry.value());
        if (entry.row() != col)
          visit(col, entry.row(), isHermitian ? Eigen::numext::conj(entry.value()) : entry.value());
      }
    }
  }

  Sparse lower;
  Dense b;
  bool isHermitian;
  bool sumsRows;  ///< b is A times a vector of ones.
};

}  // namespace dagchol::cli

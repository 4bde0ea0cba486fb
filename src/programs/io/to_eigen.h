// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <complex>

#include "programs/io/matrix_file.h"

namespace dagchol::cli {

/// Entry `k` of a file's values. A real Scalar needs a real file.
template <class Scalar>
Scalar valueAt(const std::vector<double>& values, bool isComplex, std::int64_t k) {
  if constexpr (Eigen::NumTraits<Scalar>::IsComplex) {
    if (isComplex) return {values[2 * k], values[2 * k + 1]};
  }
  return values[k];
}

/// The lower triangle.
template <class Scalar, class StorageIndex = int>
Eigen::SparseMatrix<Scalar, Eigen::ColMajor, StorageIndex> toEigen(const SymmetricMatrix& file) {
  Eigen::SparseMatrix<Scalar, Eigen::ColMajor, StorageIndex> lower(file.size, file.size);
  lower.resizeNonZeros(static_cast<Eigen::Index>(file.row.size()));
  std::copy(file.start.begin(), file.start.end(), lower.outerIndexPtr());
  std::copy(file.row.begin(), file.row.end(), lower.innerIndexPtr());
  for (Eigen::Index k = 0; k < lower.nonZeros(); ++k)
    lower.valuePtr()[k] = valueAt<Scalar>(file.values, file.isComplex, k);
  return lower;
}

template <class Scalar>
Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic> toEigen(const DenseMatrix& file) {
  Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic> dense(file.rows, file.cols);
  for (Eigen::Index k = 0; k < dense.size(); ++k) dense.data()[k] = valueAt<Scalar>(file.values, file.isComplex, k);
  return dense;
}

}  // namespace dagchol::cli

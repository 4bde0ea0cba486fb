// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_MATRIX_VIEW_H
#define EIGEN_DAGCHOLESKY_MATRIX_VIEW_H

#include "Complaint.h"

namespace Eigen {
namespace internal {

template <class StorageIndex>
dagchol::IndexArray dag_index_array(StorageIndex* data) {
  static_assert(sizeof(StorageIndex) == 2 || sizeof(StorageIndex) == 4 || sizeof(StorageIndex) == 8,
                "DagCholesky needs indices of 16, 32 or 64 bits");
  return {data, static_cast<int>(sizeof(StorageIndex))};
}

template <class MatrixType>
auto dag_capacity(const MatrixType& matrix, int /*preferred*/) -> decltype(Index(matrix.data().size())) {
  return matrix.data().size();
}

/** A map does not know the length of its arrays, so its last outer index is trusted. */
template <class MatrixType>
Index dag_capacity(const MatrixType& matrix, long /*otherwise*/) {
  return matrix.outerSize() == 0 ? 0 : matrix.outerIndexPtr()[matrix.outerSize()];
}

/** Describes the triangle `upLo` of a matrix, or all of it for `Lower | Upper`. */
template <class MatrixType>
dagchol::MatrixView dag_view(const MatrixType& matrix, int upLo) {
  using Part = dagchol::MatrixView::Part;
  dagchol::MatrixView view;
  view.rows = matrix.rows();
  view.cols = matrix.cols();
  view.outer = matrix.outerIndexPtr();
  view.inner = matrix.innerIndexPtr();
  view.innerCounts = matrix.innerNonZeroPtr();
  view.indexBytes = dag_index_array<typename MatrixType::StorageIndex>(nullptr).bytes;
  view.values = matrix.valuePtr();
  view.capacity = dag_capacity(matrix, 0);
  view.rowMajor = MatrixType::IsRowMajor;
  if (upLo != (int(Lower) | int(Upper))) {
    view.part = (upLo == Lower) != view.rowMajor ? Part::InnerAtLeastOuter : Part::InnerAtMostOuter;
  }
  return view;
}

/** NumTraits has no NaN for complex scalars. */
template <class Scalar>
Scalar dag_nan() {
  return Scalar(static_cast<typename NumTraits<Scalar>::Real>(std::numeric_limits<float>::quiet_NaN()));
}

/** What stands for a sparse result after a failure. */
template <class Sparse>
void dag_fill_with_nan(Index size, Sparse& matrix) {
  matrix.resize(size, size);
  matrix.setIdentity();
  matrix.coeffs().setConstant(dag_nan<typename Sparse::Scalar>());
}

/** Whether the engine can work on a dense expression where it lies. */
template <class Dense>
constexpr bool dag_has_plain_columns() {
  return (Dense::Flags & DirectAccessBit) != 0 && (!Dense::IsRowMajor || Dense::ColsAtCompileTime == 1) &&
         Dense::InnerStrideAtCompileTime == 1;
}

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_MATRIX_VIEW_H

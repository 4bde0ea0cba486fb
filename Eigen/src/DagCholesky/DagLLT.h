// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_LLT_H
#define EIGEN_DAGCHOLESKY_LLT_H

#include "DagCholeskyBase.h"

namespace Eigen {

/** P A P^-1 = L L^*, for a sparse Hermitian positive definite matrix: a drop-in for `SimplicialLLT`.
 *
 * \snippet snippets.cpp llt
 *
 * \tparam MatrixType_ a `SparseMatrix`, in either storage order
 * \tparam UpLo_ the triangle that is read: `Lower` or `Upper`
 * \tparam Ordering_ DagOrdering, or any of Eigen's ordering functors
 */
template <class MatrixType_, int UpLo_ = Lower, class Ordering_ = DagOrdering<typename MatrixType_::StorageIndex>>
class DagLLT : public DagCholeskyBase<DagLLT<MatrixType_, UpLo_, Ordering_>> {
 public:
  using Base = DagCholeskyBase<DagLLT>;  ///< Where the members are.

  /** A solver with nothing analysed. */
  DagLLT() = default;
  /** Calls compute(). */
  explicit DagLLT(const MatrixType_& matrix) { this->compute(matrix); }
};

/** P A P^-1 = L L^T, for a sparse complex symmetric matrix: a drop-in for Eigen 5's `SimplicialNonHermitianLLT`.
 *
 * It does not pivot, and refines its solutions. The parameters are those of DagLLT.
 */
template <class MatrixType_, int UpLo_ = Lower, class Ordering_ = DagOrdering<typename MatrixType_::StorageIndex>>
class DagNonHermitianLLT : public DagCholeskyBase<DagNonHermitianLLT<MatrixType_, UpLo_, Ordering_>> {
 public:
  using Base = DagCholeskyBase<DagNonHermitianLLT>;  ///< Where the members are.

  /** A solver with nothing analysed. */
  DagNonHermitianLLT() = default;
  /** Calls compute(). */
  explicit DagNonHermitianLLT(const MatrixType_& matrix) { this->compute(matrix); }
};

namespace internal {

template <class MatrixType, int UpLo, class Ordering>
struct traits<DagLLT<MatrixType, UpLo, Ordering>> : dag_traits<MatrixType, UpLo, Ordering, false, true> {};

template <class MatrixType, int UpLo, class Ordering>
struct traits<DagNonHermitianLLT<MatrixType, UpLo, Ordering>> : dag_traits<MatrixType, UpLo, Ordering, false, false> {};

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_LLT_H

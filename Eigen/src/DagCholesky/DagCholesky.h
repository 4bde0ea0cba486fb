// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_CHOLESKY_H
#define EIGEN_DAGCHOLESKY_CHOLESKY_H

#include "DagLDLT.h"

namespace Eigen {

/** DagLDLT or DagLLT, as setMode() says: a drop-in for `SimplicialCholesky`. The parameters are those of DagLLT. */
template <class MatrixType_, int UpLo_ = Lower, class Ordering_ = DagOrdering<typename MatrixType_::StorageIndex>>
class DagCholesky : public DagLDLTBase<DagCholesky<MatrixType_, UpLo_, Ordering_>> {
 public:
  using Base = DagLDLTBase<DagCholesky>;  ///< Where most members are.
  using typename Base::CholMatrixType;
  using typename Base::VectorType;

  /** A solver with nothing analysed. */
  DagCholesky() = default;
  /** Calls compute(). */
  explicit DagCholesky(const MatrixType_& matrix) { this->compute(matrix); }

  /** Chooses the form of later factorizations: `SimplicialCholeskyLDLT`, the default, or `SimplicialCholeskyLLT`. */
  DagCholesky& setMode(SimplicialCholeskyMode mode) {
    this->m_state.wantsDiagonal = mode != SimplicialCholeskyLLT;
    return *this;
  }

  /** As DagLDLTBase::vectorD(). It is empty for LLT. */
  const VectorType vectorD() const { return this->m_state.withDiagonal ? Base::vectorD() : VectorType(); }

  /** A copy of L, without its diagonal of ones for LDLT. It throws what DagCholeskyBase::matrixL() does. */
  const CholMatrixType rawMatrix() const { return this->factor(); }

 private:
  // The type of a view would have to depend on the mode.
  using Base::matrixD;
  using Base::matrixL;
  using Base::matrixU;
};

namespace internal {

template <class MatrixType, int UpLo, class Ordering>
struct traits<DagCholesky<MatrixType, UpLo, Ordering>> : dag_traits<MatrixType, UpLo, Ordering, true, true> {};

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_CHOLESKY_H

// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_LDLT_H
#define EIGEN_DAGCHOLESKY_LDLT_H

#include "DagCholeskyBase.h"

namespace Eigen {

/** What DagLDLT and DagNonHermitianLDLT add: pivoting, and D. */
template <class Derived>
class DagLDLTBase : public DagCholeskyBase<Derived> {
  using Core = DagSolverCore<Derived>;

 public:
  using typename Core::CholMatrixType;
  using typename Core::Scalar;
  using typename Core::VectorType;

  /** Chooses how later factorizations pivot. The default is DagPivoting::Auto.
   * \snippet snippets.cpp pivoting */
  Derived& setPivoting(DagPivoting pivoting) {
    this->m_state.settings.pivoting = pivoting;
    return this->derived();
  }

  /** Says what later factorizations do with pivots that are only rounding error. By default they stay in the factor, as
   * in `SimplicialLDLT`. `true` takes them as zero, which reveals rank(). `false` gives `NumericalIssue` for them,
   * unless the matrix is semi-definite. It has no effect under DagPivoting::None. \snippet snippets.cpp singular */
  Derived& setAllowSingular(bool allow) {
    this->m_state.settings.singular = allow ? dagchol::Singular::Reveal : dagchol::Singular::Refuse;
    return this->derived();
  }

  /** The diagonal of D. Its signs are the inertia and its product is the determinant. A 2x2 block gives its
   * eigenvalues.
   * \throws std::logic_error with Schur variables. */
  const VectorType vectorD() const { return this->eigenvaluesOf(blocksOfD()); }

  /** The block diagonal D, with both triangles of its 2x2 blocks.
   * \throws std::logic_error with Schur variables. */
  CholMatrixType matrixD() const {
    const auto blocks = blocksOfD();
    const VectorType& diagonal = blocks.first;
    const VectorType& subdiagonal = blocks.second;
    CholMatrixType result(diagonal.size(), diagonal.size());
    result.reserve(diagonal.size() + 2 * this->statistics().twoByTwoPivots);
    for (Index k = 0; k < diagonal.size(); ++k) {
      result.startVec(k);
      if (k > 0 && subdiagonal[k - 1] != Scalar(0)) {
        result.insertBack(k - 1, k) =
            Core::Traits::Hermitian ? Scalar(numext::conj(subdiagonal[k - 1])) : subdiagonal[k - 1];
      }
      result.insertBack(k, k) = diagonal[k];
      if (subdiagonal[k] != Scalar(0)) result.insertBack(k + 1, k) = subdiagonal[k];
    }
    result.finalize();
    return result;
  }

  /** The number of pivots that are not zero. It is the order of A unless setAllowSingular() is on, and 0 after a
   * failure. */
  Index rank() const { return (signs().array().abs() > typename Core::RealScalar(0)).count(); }

  /** Under setAllowSingular(), orthonormal columns that span the null space of A: one for each zero pivot.
   * \snippet snippets.cpp singular */
  Matrix<Scalar, Dynamic, Dynamic, ColMajor> nullSpace() const {
    Matrix<Scalar, Dynamic, Dynamic, ColMajor> basis(this->rows(), (signs().array() == Scalar(0)).count());
    basis.setConstant(internal::dag_nan<Scalar>());
    if (basis.size() > 0)
      this->succeeded(this->engine().nullSpace({basis.data(), basis.rows(), basis.cols()}, this->m_state.settings));
    return basis;
  }

  /** A^+ b: the shortest x among those with the least residual, whether or not `b` is consistent. Like the next two, it
   * needs setAllowSingular() if A is singular, and otherwise gives NaN and `NumericalIssue`.
   * \snippet snippets.cpp pseudo */
  template <class Rhs>
  typename DagSolving<Derived>::template Solution<Rhs> solveMinimumNorm(const MatrixBase<Rhs>& b) const {
    typename DagSolving<Derived>::template Solution<Rhs> x(this->cols(), b.cols());
    this->apply(b, x, [&](dagchol::Columns<const Scalar> from, dagchol::Columns<Scalar> to) {
      return this->m_queries.recordSolve(this->engine().solveMinimumNorm(from, to, this->m_state.settings));
    });
    return x;
  }

  /** The diagonal of A^+. */
  VectorType pseudoInverseDiagonal() const {
    VectorType diagonal(this->rows());
    if (!this->m_state.factorized ||
        !this->succeeded(this->engine().pseudoInverseDiagonal(diagonal.data(), this->m_state.settings)))
      diagonal.setConstant(internal::dag_nan<Scalar>());
    return diagonal;
  }

  /** The sum of the natural logarithms of the moduli of the eigenvalues that are not zero. */
  typename Core::RealScalar logAbsPseudoDeterminant() const {
    using Real = typename Core::RealScalar;
    double logarithm = 0;
    const bool done = this->m_state.factorized &&
                      this->succeeded(this->engine().logAbsPseudoDeterminant(logarithm, this->m_state.settings));
    return done ? static_cast<Real>(logarithm) : internal::dag_nan<Real>();
  }

 protected:
  /** \cond INTERNAL */
  /** Numbers with the signs of the eigenvalues of A. */
  VectorType signs() const { return this->eigenvaluesOf(this->pivots(dagchol::PivotUse::Signs)); }
  /** \endcond */

 private:
  std::pair<VectorType, VectorType> blocksOfD() const {
    return this->hasWholeFactor() ? this->pivots(dagchol::PivotUse::Shown) : this->unknownPivots();
  }
};

/** P A P^-1 = L D L^*, for any sparse Hermitian matrix: a drop-in for `SimplicialLDLT` that pivots when it must.
 *
 * \snippet snippets.cpp ldlt
 *
 * The parameters are those of DagLLT.
 */
template <class MatrixType_, int UpLo_ = Lower, class Ordering_ = DagOrdering<typename MatrixType_::StorageIndex>>
class DagLDLT : public DagLDLTBase<DagLDLT<MatrixType_, UpLo_, Ordering_>> {
 public:
  using Base = DagLDLTBase<DagLDLT>;  ///< Where most members are.

  /** A solver with nothing analysed. */
  DagLDLT() = default;
  /** Calls compute(). */
  explicit DagLDLT(const MatrixType_& matrix) { this->compute(matrix); }

  /** The numbers of positive, negative and zero eigenvalues of A. All are 0 after a failure. */
  DagInertia inertia() const {
    const typename Base::RealScalar zero(0);
    const auto eigenvalues = this->signs().real().array().eval();
    if (!this->m_state.factorized) return {};
    return {(eigenvalues > zero).count(), (eigenvalues < zero).count(), (eigenvalues == zero).count()};
  }
};

/** P A P^-1 = L D L^T, for a sparse complex symmetric matrix: a drop-in for Eigen 5's `SimplicialNonHermitianLDLT`
 * that pivots when it must. The parameters are those of DagLLT.
 */
template <class MatrixType_, int UpLo_ = Lower, class Ordering_ = DagOrdering<typename MatrixType_::StorageIndex>>
class DagNonHermitianLDLT : public DagLDLTBase<DagNonHermitianLDLT<MatrixType_, UpLo_, Ordering_>> {
 public:
  using Base = DagLDLTBase<DagNonHermitianLDLT>;  ///< Where the members are.

  /** A solver with nothing analysed. */
  DagNonHermitianLDLT() = default;
  /** Calls compute(). */
  explicit DagNonHermitianLDLT(const MatrixType_& matrix) { this->compute(matrix); }
};

namespace internal {

template <class MatrixType, int UpLo, class Ordering>
struct traits<DagLDLT<MatrixType, UpLo, Ordering>> : dag_traits<MatrixType, UpLo, Ordering, true, true> {};

template <class MatrixType, int UpLo, class Ordering>
struct traits<DagNonHermitianLDLT<MatrixType, UpLo, Ordering>> : dag_traits<MatrixType, UpLo, Ordering, true, false> {};

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_LDLT_H

// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_BASE_H
#define EIGEN_DAGCHOLESKY_BASE_H

#include <mutex>

#include "DagSolving.h"
#include "Pivots.h"

namespace Eigen {

/** What the four Dag solvers share: on top of DagSolverCore and DagSolving, the factor and what follows from it.
 *
 * After a failure every number that these members return is NaN.
 */
template <class Derived>
class DagCholeskyBase : public DagSolving<Derived> {
  using Core = DagSolverCore<Derived>;
  friend Core;

 public:
  using typename Core::CholMatrixType;
  using typename Core::RealScalar;
  using typename Core::Scalar;
  using typename Core::Traits;
  using typename Core::VectorType;
  using MatrixL = typename Traits::MatrixL;  ///< A triangular view of L.
  using MatrixU = typename Traits::MatrixU;  ///< A triangular view of L^*, or of L^T in the non-Hermitian solvers.

  /** L, as a view of a compressed column matrix with sorted rows. The solver builds that matrix at the first call, and
   * from then on keeps it up to date in every factorization. solveForward() needs no such copy, and is faster.
   * \throws std::overflow_error if L has more entries than `StorageIndex` can count.
   * \throws std::logic_error with Schur variables, or if DagPivoting::Auto has put a 2x2 block in D. */
  const MatrixL matrixL() const { return Traits::getL(factor()); }

  /** The adjoint of matrixL(), or its transpose in the non-Hermitian solvers. */
  const MatrixU matrixU() const { return Traits::getU(factor()); }

  /** The determinant of A. It overflows easily; logDeterminant() does not. */
  Scalar determinant() const {
    const Scalar product = internal::dag_product(pivotEigenvalues());
    return Traits::WithDiagonal ? product : Scalar(product * product);
  }

  /** The natural logarithm of the modulus of the determinant. */
  RealScalar logAbsDeterminant() const {
    return RealScalar(Traits::WithDiagonal ? 1 : 2) * internal::dag_log_abs_product(pivotEigenvalues());
  }

  /** The natural logarithm of the determinant. If that is negative, it is NaN for a real matrix. */
  Scalar logDeterminant() const {
    const VectorType pivots = pivotEigenvalues();
    if constexpr (NumTraits<Scalar>::IsComplex) {
      Scalar phase(1);
      for (Index k = 0; k < pivots.size(); ++k)
        phase *= pivots[k] == Scalar(0) ? Scalar(1) : pivots[k] / std::abs(pivots[k]);
      // Adding zero turns an imaginary part of -0 into +0, so that a negative determinant has the argument +pi.
      return {logAbsDeterminant(), std::arg((Traits::WithDiagonal ? phase : phase * phase) + Scalar(0))};
    } else {
      const bool negative = (pivots.array() < Scalar(0)).count() % 2 == 1 && (pivots.array() != Scalar(0)).all();
      return negative ? internal::dag_nan<Scalar>() : logAbsDeterminant();
    }
  }

  /** An estimate of 1 / (|A| |A^-1|) in the 1-norm, from a few solves. It is 0 after a failure, as for a singular
   * matrix. */
  RealScalar rcond() const {
    return this->m_state.factorized ? this->engine().reciprocalCondition(this->m_state.settings) : 0;
  }

  /** The diagonal of A^-1, in the caller's numbering.
   * \snippet snippets.cpp inverse */
  VectorType inverseDiagonal() const {
    VectorType diagonal = VectorType::Constant(this->rows(), internal::dag_nan<Scalar>());
    if (this->m_state.factorized) this->engine().inverseDiagonal(diagonal.data(), this->m_state.settings);
    return diagonal;
  }

  /** The entries of A^-1 on the pattern of A, in both triangles and in the caller's numbering. */
  CholMatrixType selectedInverse() const {
    if (!this->m_state.factorized) return invalidMatrix();
    static_cast<void>(this->engine());
    return this->m_state.backend->selectedInverse(this->rows(), this->m_state.settings);
  }

 protected:
  /** \cond INTERNAL */
  /** The diagonal and subdiagonal of D, or of L if there is no D. */
  std::pair<VectorType, VectorType> pivots() const {
    std::pair<VectorType, VectorType> result(VectorType::Constant(this->rows(), internal::dag_nan<Scalar>()),
                                             VectorType::Zero(this->rows()));
    if (this->m_state.factorized)
      this->m_state.backend->diagonal(result.first.data(), result.second.data(), this->m_state.settings);
    return result;
  }

  VectorType pivotEigenvalues() const {
    auto [diagonal, subdiagonal] = pivots();
    if constexpr (internal::dag_has_engine<Scalar>)
      internal::dag_pivot_eigenvalues<Traits::Hermitian>(diagonal, subdiagonal);
    return diagonal;
  }
  /** \endcond */

 private:
  /** L in Eigen's form. It is on the heap so that views of it survive a move of the solver. */
  struct Exported {
    std::mutex mutex;
    CholMatrixType matrix;
    bool wanted = false;
    std::atomic<bool> current{false};
    std::int64_t patternVersion = -1;
  };

  CholMatrixType invalidMatrix() const {
    CholMatrixType matrix(this->rows(), this->rows());
    matrix.setIdentity();
    matrix.coeffs().setConstant(internal::dag_nan<Scalar>());
    return matrix;
  }

  bool hidesFactor() const {
    return this->statistics().twoByTwoPivots > 0 && this->m_state.settings.pivoting != DagPivoting::Threshold;
  }

  const CholMatrixType& factor() const {
    this->requireWholeFactor("matrixL()");
    if (this->m_state.factorized && hidesFactor()) {
      throw std::logic_error(
          "DagCholesky: D has 2x2 blocks, so L diag(vectorD()) L^* is not A. Call setPivoting(DagPivoting::Threshold) "
          "and "
          "use matrixD(), or setPivoting(DagPivoting::None) for a diagonal D");
    }
    static const CholMatrixType nothing;
    if (!m_exported) return nothing;
    if (m_exported->current) return m_exported->matrix;
    const std::lock_guard<std::mutex> lock(m_exported->mutex);
    if (m_exported->current) return m_exported->matrix;
    const std::int64_t version = std::exchange(m_exported->patternVersion, -1);
    if (this->m_state.factorized) {
      this->m_state.backend->exportFactor(this->rows(), version != this->report().structureVersion, m_exported->matrix);
      m_exported->patternVersion = this->report().structureVersion;
    } else {
      m_exported->matrix = invalidMatrix();
    }
    m_exported->wanted = true;
    m_exported->current = true;
    return m_exported->matrix;
  }

  void forgetFactor() {
    if (!m_exported) m_exported = std::make_unique<Exported>();
    if (!m_exported->wanted) return;
    m_exported->current = false;
    m_exported->matrix.coeffs().setConstant(internal::dag_nan<Scalar>());
  }

  /** A view from an earlier matrixL() shows the new factor, as it does with Eigen's solvers, or else NaN. */
  void refreshFactor() {
    if (!m_exported->wanted || !this->m_state.factorized || this->m_state.schurSize > 0 || hidesFactor()) return;
    try {
      factor();
    } catch (const std::overflow_error&) {
      // The next matrixL() throws it again; a solve needs no such copy.
    }
  }

  std::unique_ptr<Exported> m_exported;
};

}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_BASE_H

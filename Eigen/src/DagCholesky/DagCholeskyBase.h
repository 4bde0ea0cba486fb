// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_BASE_H
#define EIGEN_DAGCHOLESKY_BASE_H

#include "DagSequences.h"
#include "Pivots.h"

namespace Eigen {

/** What the Dag solvers share: on top of DagSolverCore, DagSolving and DagSequences, the factor and what follows from
 * it.
 *
 * After a failure every number that these members return is NaN.
 */
template <class Derived>
class DagCholeskyBase : public DagSequences<Derived> {
  using Core = DagSolverCore<Derived>;
  friend Core;
  friend DagSequences<Derived>;

 public:
  using typename Core::CholMatrixType;
  using typename Core::RealScalar;
  using typename Core::Scalar;
  using typename Core::Traits;
  using typename Core::VectorType;
  /** A triangular view of L. */
  using MatrixL = typename Traits::MatrixL;
  /** A triangular view of L^*, or of L^T in the non-Hermitian solvers. */
  using MatrixU = typename Traits::MatrixU;

  /** L, as a view of a compressed column matrix with sorted rows. The solver builds that matrix at the first call after
   * a factorization, or in the factorization itself if a view of it is still in use. solveForward() needs no such copy.
   * \throws std::overflow_error if L has more entries than `StorageIndex` can count.
   * \throws std::logic_error with Schur variables, or if DagPivoting::Auto has put a 2x2 block with a zero diagonal in
   * D. */
  const MatrixL matrixL() const { return {Traits::getL(factor()), m_exported}; }

  /** The adjoint of matrixL(), or its transpose in the non-Hermitian solvers. */
  const MatrixU matrixU() const { return {Traits::getU(factor()), m_exported}; }

  /** The determinant of A. It overflows easily; logDeterminant() does not. */
  Scalar determinant() const {
    std::int64_t exponent = 0;
    const VectorType pivots = scaledEigenvalues(exponent);
    const Scalar product = internal::dag_product(pivots, exponent, std::is_floating_point<RealScalar>());
    return this->m_state.withDiagonal ? product : Scalar(product * product);
  }

  /** The natural logarithm of the modulus of the determinant. */
  RealScalar logAbsDeterminant() const {
    std::int64_t exponent = 0;
    const VectorType pivots = scaledEigenvalues(exponent);
    return RealScalar(this->m_state.withDiagonal ? 1 : 2) * internal::dag_log_abs_product(pivots, exponent);
  }

  /** The natural logarithm of the determinant. If that is negative, it is NaN for a real matrix. */
  Scalar logDeterminant() const {
    std::int64_t exponent = 0;
    return internal::dag_with_phase(logAbsDeterminant(), scaledEigenvalues(exponent), !this->m_state.withDiagonal,
                                    std::integral_constant<bool, NumTraits<Scalar>::IsComplex != 0>());
  }

  /** An estimate of 1 / (|A| |A^-1|) in the 1-norm, from a few solves. It is 0 after a failure, as for a singular
   * matrix. */
  RealScalar rcond() const {
    RealScalar estimate = 0;
    if (this->m_state.factorized) this->succeeded(this->engine().reciprocalCondition(estimate, this->m_state.settings));
    return estimate;
  }

  /** The diagonal of A^-1, in the caller's numbering. For a singular A it depends on which unknowns the factor has
   * pinned; DagLDLTBase::pseudoInverseDiagonal() does not.
   * \snippet snippets.cpp inverse */
  VectorType inverseDiagonal() const {
    VectorType diagonal = VectorType::Constant(this->rows(), internal::dag_nan<Scalar>());
    if (this->m_state.factorized &&
        !this->succeeded(this->engine().inverseDiagonal(diagonal.data(), this->m_state.settings)))
      diagonal.setConstant(internal::dag_nan<Scalar>());
    return diagonal;
  }

  /** The entries of A^-1 on the pattern of A, in both triangles and in the caller's numbering. */
  CholMatrixType selectedInverse() const {
    static_assert(internal::dag_has_engine<Scalar>::value, "this member needs float, double or their complex types");
    CholMatrixType inverse;
    if (!this->m_state.factorized || !this->complain(Complaint::Nothing) ||
        !this->succeeded(this->m_state.backend->selectedInverse(this->rows(), inverse, this->m_state.settings))) {
      internal::dag_fill_with_nan(this->rows(), inverse);
    }
    return inverse;
  }

  /** The dense block of A^-1 at these rows and columns, which may be Eigen vectors or any containers of integers. It
   * reads only the parts of the factor that they reach. An index that is out of range gives NaN and `InvalidInput`.
   * \snippet snippets.cpp block */
  template <class Rows = std::vector<Index>, class Cols = std::vector<Index>>
  Matrix<Scalar, Dynamic, Dynamic, ColMajor> inverseBlock(const Rows& rows, const Cols& cols) const {
    using Block = Matrix<Scalar, Dynamic, Dynamic, ColMajor>;
    const std::vector<std::int64_t> rowList(rows.begin(), rows.end());
    const std::vector<std::int64_t> colList(cols.begin(), cols.end());
    const auto inRange = [this](const std::vector<std::int64_t>& list) {
      return std::all_of(list.begin(), list.end(), [this](std::int64_t k) { return k >= 0 && k < this->rows(); });
    };
    Block block = Block::Constant(static_cast<Index>(rowList.size()), static_cast<Index>(colList.size()),
                                  internal::dag_nan<Scalar>());
    if (this->m_state.factorized &&
        this->complain(inRange(rowList) && inRange(colList) ? Complaint::Nothing : Complaint::BadIndex) &&
        block.size() > 0 &&
        !this->succeeded(this->engine().inverseBlock(internal::dag_list(rowList), internal::dag_list(colList),
                                                     {block.data(), block.rows(), block.cols()},
                                                     this->m_state.settings))) {
      block.setConstant(internal::dag_nan<Scalar>());
    }
    return block;
  }

  /** The dense J A^-1 J^* for a sparse J, or J A^-1 J^T in the non-Hermitian solvers: the compliance of constraints. It
   * reads only the parts of the factor that J reaches. A J of the wrong width gives NaN and `InvalidInput`.
   * \snippet snippets.cpp product */
  template <class Sparse>
  Matrix<Scalar, Dynamic, Dynamic, ColMajor> inverseProduct(const SparseMatrixBase<Sparse>& j) const {
    Matrix<Scalar, Dynamic, Dynamic, ColMajor> product(j.rows(), j.rows());
    bool done = this->m_state.factorized &&
                this->complain(j.cols() == this->cols() ? Complaint::Nothing : Complaint::WrongColumns);
    if (done && j.rows() > 0) {
      SparseMatrix<Scalar, ColMajor, typename Sparse::StorageIndex> w = j.derived().transpose().template cast<Scalar>();
      w.makeCompressed();
      if (Traits::Hermitian) w.coeffs() = w.coeffs().conjugate();
      done =
          this->succeeded(this->engine().inverseProduct(internal::dag_view(w, int(Lower) | int(Upper)),
                                                        {product.data(), j.rows(), j.rows()}, this->m_state.settings));
    }
    if (!done) product.setConstant(internal::dag_nan<Scalar>());
    return product;
  }

 protected:
  /** \cond INTERNAL */
  using typename Core::Complaint;

  DagCholeskyBase() = default;
  DagCholeskyBase(DagCholeskyBase&&) noexcept = default;
  DagCholeskyBase(const DagCholeskyBase& other)
      : DagSequences<Derived>(other), m_exported(std::make_shared<Exported>()) {}
  DagCholeskyBase& operator=(DagCholeskyBase&& other) noexcept {
    if (this == &other) return *this;
    if (m_exported) m_exported->solve = nullptr;
    m_exported = std::exchange(other.m_exported, nullptr);
    DagSequences<Derived>::operator=(std::move(other));
    return *this;
  }
  DagCholeskyBase& operator=(const DagCholeskyBase& other) {
    if (this == &other) return *this;
    forgetFactor();
    DagSequences<Derived>::operator=(other);
    refreshFactor();
    return *this;
  }
  ~DagCholeskyBase() {
    if (m_exported) m_exported->solve = nullptr;
  }

  /** The diagonal and the subdiagonal of D, or NaN after a failure. `exponent` is as in dagchol::PivotArrays. */
  std::pair<VectorType, VectorType> pivots(dagchol::PivotUse use, std::int64_t* exponent = nullptr) const {
    std::pair<VectorType, VectorType> result = unknownPivots();
    dagchol::PivotArrays<Scalar> arrays{result.first.data(), result.second.data()};
    if (!this->m_state.factorized ||
        !this->succeeded(this->m_state.backend->pivots(use, arrays, this->m_state.settings)))
      return unknownPivots();
    if (exponent) *exponent = arrays.exponent;
    return result;
  }
  std::pair<VectorType, VectorType> unknownPivots() const {
    return {VectorType::Constant(this->rows(), internal::dag_nan<Scalar>()), VectorType::Zero(this->rows())};
  }

  const CholMatrixType& factor() const {
    static const CholMatrixType nothing;
    if (!m_exported) return nothing;
    const dagchol::Failure* const failure = m_exported->current ? nullptr : exportFactor();
    if (this->hasWholeFactor()) this->succeeded(failure);
    return m_exported->matrix;
  }

  static VectorType eigenvaluesOf(std::pair<VectorType, VectorType> blocks) {
    internal::dag_pivot_eigenvalues<Traits::Hermitian>(blocks.first, blocks.second, internal::dag_has_engine<Scalar>());
    return std::move(blocks.first);
  }
  /** \endcond */

 private:
  using Exported = internal::DagExportedFactor<CholMatrixType>;

  VectorType scaledEigenvalues(std::int64_t& exponent) const {
    return eigenvaluesOf(pivots(dagchol::PivotUse::Determinant, &exponent));
  }

  /** Only a whole L becomes current. Anything less leaves NaN, and the next call tries again. */
  const dagchol::Failure* exportFactor() const {
    Exported& exported = *m_exported;
    const std::lock_guard<std::mutex> lock(exported.mutex);
    if (exported.current) return nullptr;
    const typename Core::Backend* const backend = this->m_state.backend.get();
    const bool hasFactor = this->m_state.factorized && this->m_state.schurSize == 0;
    const dagchol::Failure* const failure =
        hasFactor ? backend->lowerFactor(this->rows(), exported.matrix, exported.stamp, this->m_state.settings)
                  : nullptr;
    if (!hasFactor || failure) {
      exported.showNaN(this->rows());
      return failure;
    }
    if (this->report().solvesWithL) {
      exported.solve = [backend, settings = this->m_state.settings](dagchol::Sweeps sweeps,
                                                                    dagchol::Columns<Scalar> x) {
        return backend->solve(sweeps, {x.data, x.stride, x.count}, x, settings) == nullptr;
      };
    }
    exported.current = true;
    return nullptr;
  }

  void forgetFactor() {
    if (!m_exported) m_exported = std::make_shared<Exported>();
    m_exported->showsNaN = false;
    if (!m_exported->current.load(std::memory_order_relaxed)) return;
    m_exported->current = false;
    m_exported->solve = nullptr;
    if (m_exported->mayBeWatched()) m_exported->matrix.coeffs().setConstant(internal::dag_nan<Scalar>());
  }

  /** A view from an earlier matrixL() shows the new factor, as it does with Eigen's solvers, or else NaN. A failure
   * is left for the next matrixL(), since a solve needs no such copy. */
  void refreshFactor() {
    if (m_exported->mayBeWatched() && this->m_state.factorized) exportFactor();
  }

  /** The same after a rank update, where that takes a factorization: only for views that are known to exist. */
  void refreshViews() {
    if (m_exported->isWatched()) refreshFactor();
  }

  std::shared_ptr<Exported> m_exported;
};

}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_BASE_H

// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_SOLVING_H
#define EIGEN_DAGCHOLESKY_SOLVING_H

#include "DagSolverCore.h"

namespace Eigen {

/** The part of every Dag solver that solves. Its const members may be called from many threads at once.
 *
 * After a failure, and for a right-hand side of the wrong size, the result is filled with NaN.
 */
template <class Derived>
class DagSolving : public DagSolverCore<Derived> {
  using Core = DagSolverCore<Derived>;

 public:
  using typename Core::Scalar;
  /** A dense matrix with as many columns as `Rhs`. */
  template <class Rhs>
  using Solution = Matrix<Scalar, Dynamic, Rhs::ColsAtCompileTime == 1 ? 1 : Dynamic, ColMajor>;
  /** A dense matrix. */
  using DenseMatrixType = Matrix<Scalar, Dynamic, Dynamic, ColMajor>;

  /** An expression of x in A x = b. It may be assigned to `b` itself. */
  template <class Rhs>
  const Solve<Derived, Rhs> solve(const MatrixBase<Rhs>& b) const {
    return Solve<Derived, Rhs>(this->derived(), b.derived());
  }

  /** The same, for a sparse right-hand side. */
  template <class Rhs>
  const Solve<Derived, Rhs> solve(const SparseMatrixBase<Rhs>& b) const {
    return Solve<Derived, Rhs>(this->derived(), b.derived());
  }

  /** L^-1 P b, the first half of solve().
   * \snippet snippets.cpp halves
   * \throws std::logic_error with Schur variables. */
  template <class Rhs>
  Solution<Rhs> solveForward(const MatrixBase<Rhs>& b) const {
    requireWholeFactor("solveForward()");
    return solved(dagchol::Sweeps::Forward, b);
  }

  /** P^-1 L^-* D^-1 y, the second half of solve(). It does no iterative refinement.
   * \throws std::logic_error with Schur variables. */
  template <class Rhs>
  Solution<Rhs> solveBackward(const MatrixBase<Rhs>& y) const {
    requireWholeFactor("solveBackward()");
    return solved(dagchol::Sweeps::Backward, y);
  }

  /** From the next analysis on, eliminates every unknown but these, which may be any container of integers or an Eigen
   * vector. An empty one ends that. solve() and the other members still mean the whole of A, and factorize it at
   * their first use.
   * \snippet snippets.cpp schur */
  template <class Indices = std::vector<Index>>
  Derived& setSchurVariables(const Indices& indices) {
    this->m_state.schur.assign(indices.begin(), indices.end());
    return this->derived();
  }

  /** A_SS - A_SI A_II^-1 A_IS, with both triangles, in the order of the Schur variables S. It may be singular. */
  DenseMatrixType schurComplement() const {
    const Index size = this->m_state.schurSize;
    DenseMatrixType complement = DenseMatrixType::Constant(size, size, internal::dag_nan<Scalar>());
    if (this->m_state.factorized) engine().schurComplement({complement.data(), size, size});
    return complement;
  }

  /** b_S - A_SI A_II^-1 b_I: the right-hand side that goes with schurComplement(). `b` has every row of A. */
  template <class Rhs>
  Solution<Rhs> condense(const MatrixBase<Rhs>& b) const {
    const Index size = this->m_state.schurSize;
    const Solution<Rhs> work = solved(dagchol::Sweeps::Forward, b);
    if (size > work.rows()) return Solution<Rhs>::Constant(size, b.cols(), internal::dag_nan<Scalar>());
    return work.bottomRows(size);
  }

  /** The whole solution that has `onInterface` at the Schur variables and satisfies the other equations of A x = b. */
  template <class Rhs, class Interface>
  Solution<Rhs> expand(const MatrixBase<Rhs>& b, const MatrixBase<Interface>& onInterface) const {
    const Index size = this->m_state.schurSize;
    if (!accepts(b.rows() == this->rows() && onInterface.rows() == size && onInterface.cols() == b.cols())) {
      return Solution<Rhs>::Constant(this->cols(), b.cols(), internal::dag_nan<Scalar>());
    }
    Solution<Rhs> work = solved(dagchol::Sweeps::Forward, b);
    work.bottomRows(size) = onInterface;
    solveInto(dagchol::Sweeps::Backward, work, work);
    return work;
  }

  /** \cond INTERNAL */
  template <class Rhs, class Dest>
  void _solve_impl(const MatrixBase<Rhs>& b, MatrixBase<Dest>& dest) const {  // NOLINT(bugprone-reserved-identifier)
    solveInto(dagchol::Sweeps::Both, b, dest);
  }

  template <class Rhs, class Dest>
  void _solve_impl(const SparseMatrixBase<Rhs>& b,
                   SparseMatrixBase<Dest>& dest) const {  // NOLINT(bugprone-reserved-identifier)
    // As many as the engine takes through the factor in one pass.
    constexpr Index kPanel = 32;
    const SparseMatrix<Scalar, ColMajor, typename Rhs::StorageIndex> byColumns = b.derived();
    SparseMatrix<Scalar, ColMajor, typename Dest::StorageIndex> result(this->cols(), b.cols());
    for (Index first = 0; first < b.cols(); first += kPanel) {
      const DenseMatrixType panel = byColumns.middleCols(first, (std::min)(kPanel, b.cols() - first));
      const DenseMatrixType x = solved(dagchol::Sweeps::Both, panel);
      for (Index col = 0; col < x.cols(); ++col) {
        result.startVec(first + col);
        for (Index row = 0; row < x.rows(); ++row) {
          if (x(row, col) != Scalar(0)) result.insertBack(row, first + col) = x(row, col);
        }
      }
    }
    result.finalize();
    dest.derived() = result;
  }

 protected:
  const auto& engine() const {
    static_assert(internal::dag_has_engine<Scalar>, "this member needs float, double or their complex types");
    return this->m_state.backend->engine();
  }

  void requireWholeFactor(const char* member) const {
    if (this->m_state.schurSize == 0) return;
    throw std::logic_error(std::string("DagCholesky: ") + member +
                           " needs the whole factor, which setSchurVariables() rules out");
  }
  /** \endcond */

 private:
  bool accepts(bool rightSize) const {
    const bool bad = this->m_state.factorized && !rightSize;
    if (this->m_badRightHandSide.load(std::memory_order_relaxed) != bad) this->m_badRightHandSide = bad;
    return this->m_state.factorized && rightSize;
  }

  template <class Rhs>
  Solution<Rhs> solved(dagchol::Sweeps sweeps, const MatrixBase<Rhs>& b) const {
    Solution<Rhs> x(this->cols(), b.cols());
    solveInto(sweeps, b, x);
    return x;
  }

  template <class Rhs, class Dest>
  void solveInto(dagchol::Sweeps sweeps, const MatrixBase<Rhs>& b, MatrixBase<Dest>& dest) const {
    if (!accepts(b.rows() == this->rows())) {
      dest.setConstant(internal::dag_nan<Scalar>());
    } else if constexpr (hasPlainColumns<Dest>()) {
      const dagchol::Columns<Scalar> x{dest.derived().data(), dest.derived().outerStride(), dest.cols()};
      if constexpr (hasPlainColumns<Rhs>()) {
        this->m_state.backend->solve(sweeps, {b.derived().data(), b.derived().outerStride(), b.cols()}, x,
                                     this->m_state.settings);
      } else {
        solveInto(sweeps, Solution<Rhs>(b), dest);
      }
    } else {
      dest = solved(sweeps, b);
    }
  }

  template <class Dense>
  static constexpr bool hasPlainColumns() {
    return (Dense::Flags & DirectAccessBit) != 0 && (!Dense::IsRowMajor || Dense::ColsAtCompileTime == 1) &&
           Dense::InnerStrideAtCompileTime == 1;
  }
};

}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_SOLVING_H

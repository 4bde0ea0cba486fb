// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_SOLVING_H
#define EIGEN_DAGCHOLESKY_SOLVING_H

#include "DagSolverCore.h"
#include "RightHandSides.h"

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
  /** A dense matrix with as many columns as `Rhs`, which is complex if that is. */
  template <class Rhs>
  using Solution =
      Matrix<std::conditional_t<NumTraits<Scalar>::IsComplex != 0 || NumTraits<typename Rhs::Scalar>::IsComplex == 0,
                                Scalar, typename Rhs::Scalar>,
             Dynamic, Rhs::ColsAtCompileTime == 1 ? 1 : Dynamic, ColMajor>;
  /** A dense matrix. */
  using DenseMatrixType = Matrix<Scalar, Dynamic, Dynamic, ColMajor>;

  /** An expression of x in A x = b. It may be assigned to `b` itself. A real solver takes a complex `b` too.
   * If A is singular and `b` inconsistent with it, x is no solution, and info() says so until one is. */
  template <class Rhs>
  const Solve<Derived, Rhs> solve(const MatrixBase<Rhs>& b) const {
    return Solve<Derived, Rhs>(this->derived(), b.derived());
  }

  /** The same, for a sparse right-hand side. */
  template <class Rhs>
  const Solve<Derived, Rhs> solve(const SparseMatrixBase<Rhs>& b) const {
    return Solve<Derived, Rhs>(this->derived(), b.derived());
  }

  /** x in A x = b, refined whether or not A is definite. `report` is told how that went.
   * \snippet snippets.cpp report */
  template <class Rhs>
  Solution<Rhs> solveWithReport(const MatrixBase<Rhs>& b, DagSolveReport& report) const {
    Solution<Rhs> x(this->cols(), b.cols());
    report = {};
    apply(b, x, [&](dagchol::Columns<const Scalar> from, dagchol::Columns<Scalar> to) {
      return this->m_queries.recordSolve(engine().solveWithReport(from, to, report, this->m_state.settings));
    });
    return x;
  }

  /** L^-1 P b, the first half of solve().
   * \snippet snippets.cpp halves
   * \throws std::logic_error with Schur variables. */
  template <class Rhs>
  Solution<Rhs> solveForward(const MatrixBase<Rhs>& b) const {
    return hasWholeFactor() ? solved(dagchol::Sweeps::Forward, b) : unknown<Rhs>(this->cols(), b.cols());
  }

  /** P^-1 L^-* D^-1 y, the second half of solve(). It does no iterative refinement.
   * \throws std::logic_error with Schur variables. */
  template <class Rhs>
  Solution<Rhs> solveBackward(const MatrixBase<Rhs>& y) const {
    return hasWholeFactor() ? solved(dagchol::Sweeps::Backward, y) : unknown<Rhs>(this->cols(), y.cols());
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
    if (this->m_state.factorized)
      this->succeeded(engine().schurComplement({complement.data(), size, size}, this->m_state.settings));
    return complement;
  }

  /** b_S - A_SI A_II^-1 b_I: the right-hand side that goes with schurComplement(). `b` has every row of A. */
  template <class Rhs>
  Solution<Rhs> condense(const MatrixBase<Rhs>& b) const {
    const Index size = this->m_state.schurSize;
    const Solution<Rhs> work = solved(dagchol::Sweeps::Forward, b);
    if (size > work.rows()) return unknown<Rhs>(size, b.cols());
    return work.bottomRows(size);
  }

  /** The whole solution that has `onInterface` at the Schur variables and satisfies the other equations of A x = b. */
  template <class Rhs, class Known>
  Solution<Rhs> expand(const MatrixBase<Rhs>& b, const MatrixBase<Known>& onInterface) const {
    const Index size = this->m_state.schurSize;
    if (!accepts(b.rows() == this->rows() && onInterface.rows() == size && onInterface.cols() == b.cols())) {
      return unknown<Rhs>(this->cols(), b.cols());
    }
    Solution<Rhs> work(this->cols(), b.cols());
    if (!solveInto(dagchol::Sweeps::Forward, b, work)) return work;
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
    const dagchol::Failure* worst = nullptr;
    solveSparse(b.derived(), dest.derived(), worst, std::is_same<typename Solution<Rhs>::Scalar, Scalar>());
    if (this->m_state.factorized && b.rows() == this->rows()) this->m_queries.recordSolve(worst);
  }

 protected:
  dagchol::Engine<Scalar>& engine() const {
    static_assert(internal::dag_has_engine<Scalar>::value, "this member needs float, double or their complex types");
    return this->m_state.backend->engine();
  }

  bool hasWholeFactor() const {
    return this->m_state.schurSize == 0 || this->complain(Core::Complaint::NeedsWholeFactor);
  }

  template <class Rhs>
  static Solution<Rhs> unknown(Index rows, Index cols) {
    return Solution<Rhs>::Constant(rows, cols, internal::dag_nan<typename Solution<Rhs>::Scalar>());
  }

  template <class Rhs, class Dest, class Call>
  bool apply(const MatrixBase<Rhs>& b, MatrixBase<Dest>& dest, const Call& call) const {
    const bool done =
        accepts(b.rows() == this->rows()) && internal::dag_on_columns<Scalar>(b.derived(), dest.derived(), call);
    if (!done) dest.setConstant(internal::dag_nan<typename Dest::Scalar>());
    return done;
  }
  /** \endcond */

 private:
  bool accepts(bool rightSize) const {
    return this->m_state.factorized &&
           this->complain(rightSize ? Core::Complaint::Nothing : Core::Complaint::WrongRows);
  }

  template <class Rhs>
  Solution<Rhs> solved(dagchol::Sweeps sweeps, const MatrixBase<Rhs>& b) const {
    Solution<Rhs> x(this->cols(), b.cols());
    solveInto(sweeps, b, x);
    return x;
  }

  template <class Rhs, class Dest>
  bool solveInto(dagchol::Sweeps sweeps, const MatrixBase<Rhs>& b, MatrixBase<Dest>& dest) const {
    return apply(b, dest, [&](dagchol::Columns<const Scalar> from, dagchol::Columns<Scalar> to) {
      const dagchol::Failure* const failure = this->m_state.backend->solve(sweeps, from, to, this->m_state.settings);
      return sweeps == dagchol::Sweeps::Both ? this->m_queries.recordSolve(failure) : this->succeeded(failure);
    });
  }

  /** `worst` gets the failure of any column, and keeps one that has left no result. */
  template <class Rhs, class Dest>
  void solveSparse(const Rhs& b, Dest& dest, const dagchol::Failure*& worst, std::true_type /*sameScalar*/) const {
    // As many as the engine takes through the factor in one pass.
    const Index panel = 32;
    const SparseMatrix<Scalar, ColMajor, typename Rhs::StorageIndex> byColumns = b;
    SparseMatrix<Scalar, ColMajor, typename Dest::StorageIndex> result(this->cols(), b.cols());
    for (Index first = 0; first < b.cols(); first += panel) {
      // The columns are solved where they will lie, since fresh pages for a copy cost as much as the solve.
      const dagchol::Columns<Scalar> x =
          internal::dag_room_for_columns(first, (std::min)(panel, b.cols() - first), result);
      const auto hasResult = [&] { return !worst || worst->kind == dagchol::Failure::Kind::NoSolution; };
      const bool accepted = accepts(b.rows() == this->rows());
      if (accepted && hasResult()) {
        const dagchol::Failure* const failure =
            this->m_state.backend->solveSparse(byColumns, first, x, this->m_state.settings);
        if (failure) worst = failure;
      }
      if (!accepted || !hasResult()) std::fill_n(x.data, x.stride * x.count, internal::dag_nan<Scalar>());
      if (internal::dag_keep_nonzeros(x, first, result)) continue;
      this->complain(Core::Complaint::TooManyEntries);
      result.resize(this->cols(), b.cols());
      break;
    }
    if (2 * result.nonZeros() < result.data().allocatedSize()) result.data().squeeze();
    internal::dag_move(result, dest);
  }

  template <class Rhs, class Dest>
  void solveSparse(const Rhs& b, Dest& dest, const dagchol::Failure*& worst, std::false_type /*sameScalar*/) const {
    using Part = SparseMatrix<Scalar, ColMajor, typename Dest::StorageIndex>;
    using Both = typename Rhs::Scalar;
    const SparseMatrix<Both, ColMajor, typename Dest::StorageIndex> whole = b;
    Part real;
    Part imaginary;
    solveSparse(Part(whole.real()), real, worst, std::true_type());
    solveSparse(Part(whole.imag()), imaginary, worst, std::true_type());
    dest = real.template cast<Both>() + Both(0, 1) * imaginary.template cast<Both>();
  }
};

}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_SOLVING_H

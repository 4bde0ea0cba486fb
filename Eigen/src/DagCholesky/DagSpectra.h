// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_SPECTRA_H
#define EIGEN_DAGCHOLESKY_SPECTRA_H

#include <stdexcept>

#include "DagLDLT.h"
#include "DagLLT.h"

// NOLINTBEGIN(readability-identifier-naming): Spectra has chosen the names of an operator's members.
namespace Eigen {
namespace internal {

/** A copy whose lower triangle stands for the triangle `UpLo`. */
template <class Result, int UpLo, class Derived>
Result dag_with_lower_triangle(const SparseMatrixBase<Derived>& matrix) {
  if (matrix.rows() != matrix.cols()) throw std::invalid_argument("DagCholesky: the matrix is not square");
  if (UpLo == Lower) return matrix;
  return matrix.adjoint();
}

/** Spectra would iterate on with the NaN that a failed solve leaves. */
template <class Solver>
void dag_require_result(const Solver& solver, const typename Solver::Scalar* result) {
  if (solver.info() != Success && solver.rows() > 0 && (numext::isnan)(*result))
    throw std::runtime_error("DagCholesky: " + solver.lastErrorMessage());
}

}  // namespace internal

/** Applies (A - shift B)^-1: what DagSparseSymShiftSolve and DagSymShiftInvert share. It has its own copies of A and B.
 * Every shift gives the same pattern, so one analysis serves them all. */
template <class Scalar_, class StorageIndex>
class DagShiftedInverse {
 public:
  using Scalar = Scalar_;                                                ///< The type of an entry.
  using RealScalar = typename NumTraits<Scalar>::Real;                   ///< The type of a shift.
  using Solver = DagLDLT<SparseMatrix<Scalar, ColMajor, StorageIndex>>;  ///< What factorizes.

  /** The rows of A. */
  Index rows() const { return m_a.rows(); }
  /** The columns of A. */
  Index cols() const { return m_a.cols(); }

  /** Factorizes A - shift B. The eigensolver's constructor calls it.
   * \throws std::invalid_argument if that fails, as Spectra's operators do. */
  void set_shift(const RealScalar& shift) {
    m_hasShift = false;
    factorize(m_solver, shift);
    m_shift = shift;
    m_hasShift = true;
  }

  /** output = (A - shift B)^-1 input. */
  void perform_op(const Scalar* input, Scalar* output) const {
    Solver::VectorType::Map(output, rows()) = m_solver.solve(Solver::VectorType::Map(input, rows()));
    internal::dag_require_result(m_solver, output);
  }

  /** The number of eigenvalues of A x = lambda B x below `shift`, with their multiplicities, if B is positive definite.
   * In the buckling mode, where A is, it is the number between 0 and `shift`. One that is equal to `shift` to rounding
   * may or may not count. It is the number of negative pivots, by Sylvester's law of inertia.
   *
   * Any shift but the operator's own takes a factorization in a copy, and leaves the operator as it was.
   * \throws std::invalid_argument if that fails. */
  Index countEigenvaluesBelow(const RealScalar& shift) const {
    if (m_hasShift && shift == m_shift) return m_solver.inertia().negative;
    Solver other = m_solver;
    // An eigenvalue at the shift is no reason to give up the count.
    factorize(other.setAllowSingular(true), shift);
    return other.inertia().negative;
  }

  /** For its options and threads, which are set before the first shift, and its statistics. */
  Solver& solver() { return m_solver; }
  /** The solver of the last shift. */
  const Solver& solver() const { return m_solver; }

 protected:
  /** \cond INTERNAL */
  using Stored = typename Solver::MatrixType;

  DagShiftedInverse(Stored a, Stored b) {
    if (a.rows() != b.rows()) throw std::invalid_argument("DagCholesky: A and B differ in order");
    m_a.swap(a);
    m_b.swap(b);
  }
  /** \endcond */

 private:
  /** Both triangles as they were given, or the only one and its mirror image. */
  static Stored whole(const Stored& matrix) {
    if (Stored(matrix.template triangularView<StrictlyUpper>()).nonZeros() > 0) return matrix;
    return matrix + Stored(matrix.adjoint().template triangularView<StrictlyUpper>());
  }

  Stored shiftedBy(const Scalar& shift) const {
    if (m_solver.options().checkSymmetry) return whole(m_a) - shift * whole(m_b);
    return (m_a - shift * m_b).template triangularView<Lower>();
  }

  void factorize(Solver& solver, const RealScalar& shift) const {
    const Stored shifted = shiftedBy(Scalar(shift));
    if (solver.rows() != rows() || solver.info() == InvalidInput) solver.analyzePattern(shifted);
    solver.factorize(shifted);
    if (solver.info() != Success) throw std::invalid_argument("DagCholesky: " + solver.lastErrorMessage());
  }

  Stored m_a;
  Stored m_b;
  Solver m_solver;
  RealScalar m_shift = 0;
  bool m_hasShift = false;
};

/** (A - shift I)^-1, for `Spectra::SymEigsShiftSolver`. The parameters are those of `Spectra::SparseSymShiftSolve`. */
template <class Scalar_, int UpLo = Lower, int Flags = ColMajor, class StorageIndex = int>
class DagSparseSymShiftSolve : public DagShiftedInverse<Scalar_, StorageIndex> {
  using Base = DagShiftedInverse<Scalar_, StorageIndex>;

 public:
  /** Copies A, of which the triangle `UpLo` counts. */
  template <class Derived>
  DagSparseSymShiftSolve(const SparseMatrixBase<Derived>& a)
      : Base(internal::dag_with_lower_triangle<typename Base::Stored, UpLo>(a), identity(a.rows())) {}

 private:
  static typename Base::Stored identity(Index size) {
    typename Base::Stored result(size, size);
    result.setIdentity();
    return result;
  }
};

/** (A - shift B)^-1, for every mode of `Spectra::SymGEigsShiftSolver`. The parameters are those of
 * `Spectra::SymShiftInvert`, and both matrices are sparse. */
template <class Scalar_, class TypeA = Sparse, class TypeB = Sparse, int UpLoA = Lower, int UpLoB = Lower,
          int FlagsA = ColMajor, int FlagsB = ColMajor, class StorageIndexA = int, class StorageIndexB = int>
class DagSymShiftInvert : public DagShiftedInverse<Scalar_, StorageIndexA> {
  static_assert(std::is_same<TypeA, Sparse>::value && std::is_same<TypeB, Sparse>::value, "A and B must be sparse");
  using Base = DagShiftedInverse<Scalar_, StorageIndexA>;

 public:
  /** Copies A and B, of which the triangles `UpLoA` and `UpLoB` count. */
  template <class DerivedA, class DerivedB>
  DagSymShiftInvert(const SparseMatrixBase<DerivedA>& a, const SparseMatrixBase<DerivedB>& b)
      : Base(internal::dag_with_lower_triangle<typename Base::Stored, UpLoA>(a),
             internal::dag_with_lower_triangle<typename Base::Stored, UpLoB>(b)) {}
};

/** The halves of a positive definite B, for the Cholesky mode of `Spectra::SymGEigsSolver`. The parameters are those of
 * `Spectra::SparseCholesky`. */
template <class Scalar_, int UpLo = Lower, int Flags = ColMajor, class StorageIndex = int>
class DagSparseCholesky {
 public:
  using Scalar = Scalar_;                                                  ///< The type of an entry.
  using Solver = DagLLT<SparseMatrix<Scalar, Flags, StorageIndex>, UpLo>;  ///< What factorizes.

  /** Factorizes B. `solver` brings the options and the threads.
   * \throws std::invalid_argument if B is not square. */
  template <class Derived>
  DagSparseCholesky(const SparseMatrixBase<Derived>& b, Solver solver = Solver()) : m_solver(std::move(solver)) {
    if (m_solver.compute(b.derived()).info() == InvalidInput)
      throw std::invalid_argument("DagCholesky: " + m_solver.lastErrorMessage());
  }

  /** The rows of B. */
  Index rows() const { return m_solver.rows(); }
  /** The columns of B. */
  Index cols() const { return m_solver.cols(); }
  /** `NumericalIssue` unless B is positive definite. The halves then throw std::runtime_error. */
  Spectra::CompInfo info() const {
    return m_solver.info() == Success ? Spectra::CompInfo::Successful : Spectra::CompInfo::NumericalIssue;
  }
  /** For its statistics and its message. */
  const Solver& solver() const { return m_solver; }

  /** output = L^-1 P input. */
  void lower_triangular_solve(const Scalar* input, Scalar* output) const {
    Solver::VectorType::Map(output, rows()) = m_solver.solveForward(Solver::VectorType::Map(input, rows()));
    internal::dag_require_result(m_solver, output);
  }
  /** output = P^-1 L^-* input. */
  void upper_triangular_solve(const Scalar* input, Scalar* output) const {
    Solver::VectorType::Map(output, rows()) = m_solver.solveBackward(Solver::VectorType::Map(input, rows()));
    internal::dag_require_result(m_solver, output);
  }

 private:
  Solver m_solver;
};

}  // namespace Eigen
// NOLINTEND(readability-identifier-naming)

#endif  // EIGEN_DAGCHOLESKY_SPECTRA_H

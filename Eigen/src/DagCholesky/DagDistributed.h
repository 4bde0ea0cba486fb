// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_DISTRIBUTED_H
#define EIGEN_DAGCHOLESKY_DISTRIBUTED_H

#include <string>

#include "Complaint.h"
#include "DistributedEngine.h"
#include "MatrixView.h"

namespace Eigen {

/** What DagDistributedLLT and DagDistributedLDLT share.
 *
 * The constructor, compute(), analyzePattern(), factorize() and the solves are collective: every rank of the
 * communicator makes the same calls in the same order. Each rank passes an n x n matrix, which may have no entries, and
 * A is their sum in rank order. The same A gives the same bits on any number of ranks.
 *
 * A failure on one rank gives the same info(), failedColumn() and lastErrorMessage() on all, and a lack of memory the
 * same `std::bad_alloc`. The solver can then be used again.
 */
template <class Derived, class MatrixType_, int UpLo_>
class DagDistributedBase {
  static_assert(UpLo_ == Lower || UpLo_ == Upper, "the second template argument must be Eigen::Lower or Eigen::Upper");

 public:
  using MatrixType = MatrixType_;                          ///< The type of a rank's part of A.
  using Scalar = typename MatrixType::Scalar;              ///< `float`, `double` or one of their complex types.
  using RealScalar = typename MatrixType::RealScalar;      ///< The type of its real part.
  using StorageIndex = typename MatrixType::StorageIndex;  ///< The type of a stored index.
  /** A dense matrix with as many columns as `Rhs`. */
  template <class Rhs>
  using Solution = Matrix<Scalar, Dynamic, Rhs::ColsAtCompileTime == 1 ? 1 : Dynamic, ColMajor>;
  enum {
    UpLo = UpLo_  ///< The triangle of each part that is read.
  };

  /** The rows of A. */
  Index rows() const { return m_rows; }
  /** The columns of A. */
  Index cols() const { return m_rows; }

  /** analyzePattern() and then factorize(). */
  Derived& compute(const MatrixType& part) {
    analyzePattern(part);
    if (m_info == Success) factorize(part);
    return static_cast<Derived&>(*this);
  }

  /** Orders the unknowns, lays out the factor and shares it among the ranks. No value is read. */
  void analyzePattern(const MatrixType& part) {
    begin(part);
    end(m_engine->analyze(internal::dag_view(part, UpLo), m_settings));
  }

  /** Computes the factor. A sum with entries outside the analysed pattern is analysed first. */
  void factorize(const MatrixType& part) {
    begin(part);
    end(m_engine->factorize(internal::dag_view(part, UpLo), m_settings));
  }

  /** x in A x = b, on every rank. `b` is read on rank 0 alone, and may be empty on the others. After a failure, and for
   * a right-hand side of the wrong size, x is NaN. One solver takes one solve at a time. */
  template <class Rhs>
  Solution<Rhs> solve(const MatrixBase<Rhs>& b) const {
    return solved(b, nullptr);
  }

  /** As solve(), refined whether or not A is definite, and says how accurate x is. */
  template <class Rhs>
  Solution<Rhs> solveWithReport(const MatrixBase<Rhs>& b, DagSolveReport& report) const {
    report = DagSolveReport();
    return solved(b, &report);
  }

  /** This rank uses at most `threads` workers. 0, the default, is its share of the processors that it may run on. */
  Derived& setNumThreads(int threads) {
    m_settings.threads = threads;
    return static_cast<Derived&>(*this);
  }

  /** The settings, to be changed in place. `memoryLimit`, `trace` and `progress` are each rank's own. For those that
   * change the result, rank 0's hold. */
  DagOptions& options() { return m_settings.options; }
  /** The settings. */
  const DagOptions& options() const { return m_settings.options; }

  /** Of the whole factor, except that `bytesNeeded`, `threads`, the times and the trace are this rank's. */
  const DagStatistics& statistics() const { return m_engine->statistics(); }

  /** As DagSolverCore::info(). */
  ComputationInfo info() const { return m_info == Success ? m_solveInfo : m_info; }
  /** What went wrong, in words. Empty after a success. */
  std::string lastErrorMessage() const { return m_engine->report().message; }
  /** The column of A at which the factorization failed, or -1. */
  Index failedColumn() const { return static_cast<Index>(m_engine->report().failedColumn); }

  /** The natural logarithm of the modulus of the determinant. NaN after a failure. */
  RealScalar logAbsDeterminant() const {
    const dagchol::PivotSummary* const pivots = m_engine->pivots();
    return pivots ? static_cast<RealScalar>(pivots->logAbsDeterminant) : internal::dag_nan<RealScalar>();
  }

  /** The natural logarithm of the determinant. If that is negative, it is NaN for a real matrix. */
  Scalar logDeterminant() const {
    return Scalar(logAbsDeterminant()) + (inertia().negative % 2 == 0 ? Scalar(0) : std::log(Scalar(-1)));
  }

  /** The numbers of positive, negative and zero eigenvalues. All are 0 after a failure. */
  DagInertia inertia() const { return m_engine->pivots() ? m_engine->pivots()->inertia : DagInertia(); }

 protected:
  /** \cond INTERNAL */
  DagDistributedBase(MPI_Comm communicator, bool withDiagonal)
      : m_engine(dagchol::DistributedEngine<Scalar>::create(communicator, withDiagonal)) {
    m_settings.throws = EIGEN_DAGCHOLESKY_THROWS != 0;
  }
  /** \endcond */

 private:
  template <class Rhs>
  struct Request final : dagchol::SolveRequest<Scalar> {
    explicit Request(const MatrixBase<Rhs>& given) : b(given) {}

    dagchol::Columns<const Scalar> rightHandSide(std::int64_t& height) override {
      x = b;
      height = x.rows();
      return {x.data(), x.rows(), x.cols()};
    }
    /** On rank 0 it leaves a right-hand side of the right size in place. */
    dagchol::Columns<Scalar> solution(std::int64_t height, std::int64_t count) override {
      x.resize(static_cast<Index>(height), static_cast<Index>(count));
      return {x.data(), height, count};
    }

    const MatrixBase<Rhs>& b;
    Solution<Rhs> x;
  };

  static ComputationInfo infoOf(dagchol::Status status) {
    if (status == dagchol::Status::Success) return Success;
    if (status == dagchol::Status::Cancelled) return NoConvergence;
    return status == dagchol::Status::NumericalIssue ? NumericalIssue : InvalidInput;
  }

  /** This state stays if the call throws. */
  void begin(const MatrixType& part) {
    m_rows = part.rows();
    m_info = NumericalIssue;
    m_solveInfo = Success;
  }
  void end(dagchol::Status status) { m_info = infoOf(status); }

  template <class Rhs>
  Solution<Rhs> solved(const MatrixBase<Rhs>& b, DagSolveReport* report) const {
    Request<Rhs> request(b);
    m_solveInfo = NumericalIssue;
    bool hasResult = false;
    m_solveInfo = infoOf(m_engine->solve(request, report, hasResult, m_settings));
    if (!hasResult && request.x.size() == 0) request.x.resize(b.rows(), b.cols());
    if (!hasResult) request.x.setConstant(internal::dag_nan<Scalar>());
    return std::move(request.x);
  }

  std::unique_ptr<dagchol::DistributedEngine<Scalar>> m_engine;
  dagchol::Settings m_settings;
  Index m_rows = 0;
  ComputationInfo m_info = InvalidInput;
  mutable ComputationInfo m_solveInfo = Success;
};

/** P A P^-1 = L L^*, for a positive definite matrix whose factor is spread over the ranks of a communicator.
 * doc/examples/distributed_mesh.cpp shows its use. */
template <class MatrixType_, int UpLo_ = Lower>
class DagDistributedLLT : public DagDistributedBase<DagDistributedLLT<MatrixType_, UpLo_>, MatrixType_, UpLo_> {
 public:
  /** Works on a copy of `communicator`, so its messages never meet the program's. */
  explicit DagDistributedLLT(MPI_Comm communicator = MPI_COMM_WORLD)
      : DagDistributedBase<DagDistributedLLT, MatrixType_, UpLo_>(communicator, false) {}
};

/** The same for a nonsingular Hermitian matrix that need not be definite.
 *
 * Its pivots are chosen before the factorization, and none is delayed. An indefinite factor is checked against A, and
 * its solves are refined. A matrix that would need more gets `NumericalIssue`, with the reason. */
template <class MatrixType_, int UpLo_ = Lower>
class DagDistributedLDLT : public DagDistributedBase<DagDistributedLDLT<MatrixType_, UpLo_>, MatrixType_, UpLo_> {
 public:
  /** Works on a copy of `communicator`, so its messages never meet the program's. */
  explicit DagDistributedLDLT(MPI_Comm communicator = MPI_COMM_WORLD)
      : DagDistributedBase<DagDistributedLDLT, MatrixType_, UpLo_>(communicator, true) {}
};

}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_DISTRIBUTED_H

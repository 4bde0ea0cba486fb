// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_SOLVER_CORE_H
#define EIGEN_DAGCHOLESKY_SOLVER_CORE_H

#include <atomic>
#include <mutex>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "Traits.h"

namespace Eigen {

/** The part of every Dag solver that analyses, factorizes and says how that went.
 *
 * No member prints, exits or aborts. A failure sets info() and lastErrorMessage(); only a lack of memory and the
 * progress callback's own exceptions are thrown. After any of them the solver can be used again. In a program
 * that is compiled without exceptions, whatever would be thrown sets info() too.
 *
 * A copy shares the analysis, has its own numbers, and outlives the original.
 * \snippet snippets.cpp copy
 */
template <class Derived>
class DagSolverCore : public SparseSolverBase<Derived> {
 public:
  using Traits = internal::traits<Derived>;                                   ///< The solver's parameters.
  using MatrixType = typename Traits::MatrixType;                             ///< The type of A.
  using OrderingType = typename Traits::OrderingType;                         ///< The ordering functor.
  using Scalar = typename MatrixType::Scalar;                                 ///< The type of an entry.
  using RealScalar = typename MatrixType::RealScalar;                         ///< The type of its real part.
  using StorageIndex = typename MatrixType::StorageIndex;                     ///< The type of a stored index.
  using CholMatrixType = typename Traits::CholMatrixType;                     ///< The type that holds L.
  using ConstCholMatrixPtr = const CholMatrixType*;                           ///< As in Eigen's simplicial solvers.
  using VectorType = Matrix<Scalar, Dynamic, 1>;                              ///< A dense vector.
  using VectorI = Matrix<StorageIndex, Dynamic, 1>;                           ///< A vector of indices.
  using PermutationType = PermutationMatrix<Dynamic, Dynamic, StorageIndex>;  ///< The type of P.
  enum {
    UpLo = Traits::UpLo,                                     ///< The triangle of A that is read.
    ColsAtCompileTime = MatrixType::ColsAtCompileTime,       ///< As in MatrixType.
    MaxColsAtCompileTime = MatrixType::MaxColsAtCompileTime  ///< As in MatrixType.
  };

  /** The rows of A. */
  Index rows() const { return m_state.rows; }
  /** The columns of A. */
  Index cols() const { return m_state.cols; }

  /** analyzePattern() and then factorize(). */
  Derived& compute(const MatrixType& matrix) {
    analyzePattern(matrix);
    if (m_info == Success) factorize(matrix);
    return this->derived();
  }

  /** Orders the unknowns and lays out the factor. The values of `matrix` are not read.
   * \snippet snippets.cpp reuse */
  void analyzePattern(const MatrixType& matrix) {
    m_state.preordered = {};
    m_state.analysisIsOwed = false;
    analyze(matrix, options().reuseOrdering);
  }

  /** Computes the whole factor. A pattern other than the analysed one is analysed first, from the last ordering. The
   * solver keeps what it needs, so `matrix` may be freed afterwards. */
  void factorize(const MatrixType& matrix) { factorizeValues(matrix, false); }

  /** As factorize(), to the same bits, but recomputes only the nodes that values changed since the last factorization
   * reach. With threshold pivoting it does the whole work.
   * \snippet snippets.cpp changed */
  void factorizeChanged(const MatrixType& matrix) { factorizeValues(matrix, true); }

  /** From now on factorizes A with each diagonal entry d replaced by `offset + scale * d`. */
  Derived& setShift(const RealScalar& offset, const RealScalar& scale = 1) {
    m_shiftOffset = offset;
    m_shiftScale = scale;
    return this->derived();
  }

  /** Uses at most `threads` threads, the caller's included. 0, the default, is what the caller's TBB arena and CPU mask
   * allow. `tbb::global_control` always has the last word. The results do not depend on it. */
  Derived& setNumThreads(int threads) {
    m_state.settings.threads = threads;
    return this->derived();
  }

  /** From the next analysis on, uses `permutation` as permutationP(). An empty one restores the ordering functor.
   * \snippet snippets.cpp permutation */
  template <class Permutation>
  Derived& setPermutation(const PermutationBase<Permutation>& permutation) {
    m_state.given.assign(permutation.indices().data(), permutation.indices().data() + permutation.size());
    return this->derived();
  }

  /** The same, for the inverse or transpose of a permutation. */
  template <class Permutation>
  Derived& setPermutation(const InverseImpl<Permutation, PermutationStorage>& inverse) {
    return setPermutation(inverse.eval());
  }

  /** The settings, to be changed in place.
   * \snippet snippets.cpp options */
  DagOptions& options() { return m_state.settings.options; }
  /** The settings. */
  const DagOptions& options() const { return m_state.settings.options; }

  /** What the last analysis predicted and the last factorization did. */
  const DagStatistics& statistics() const {
    static const DagStatistics nothing;
    return m_state.backend ? m_state.backend->statistics() : nothing;
  }

  /** `Success`; `NumericalIssue` for an unusable pivot, a NaN or an infinity; `InvalidInput` for a bad matrix,
   * permutation, option or order of calls, or if the last right-hand side had the wrong size; `NoConvergence` if the
   * progress callback cancelled. It is also `NumericalIssue` after a solve whose result is no solution, until one is;
   * and after a const member whose own factorization has failed, until the next has an answer.
   * \snippet snippets.cpp failure */
  ComputationInfo info() const { return m_queries.info(m_info); }

  /** What went wrong, in words. Empty after a success. */
  std::string lastErrorMessage() const {
    const char* const message = m_queries.message();
    return message ? message : m_state.backend ? report().message : "nothing has been analysed";
  }

  /** The column of A at which the factorization failed, in the caller's numbering, or -1. */
  Index failedColumn() const { return static_cast<Index>(m_queries.column(report().failedColumn)); }

  /** P, where P A P^-1 is what was factorized. Empty with `NaturalOrdering`, unless pivoting has changed the order. */
  const PermutationType& permutationP() const { return settleOrder(), m_P; }
  /** The inverse of permutationP(). */
  const PermutationType& permutationPinv() const { return settleOrder(), m_Pinv; }

  /** Writes the memory that the solver holds to `stream`. */
  template <class Stream>
  void dumpMemory(Stream& stream) const {
    const std::int64_t factor = statistics().storedEntries * static_cast<std::int64_t>(sizeof(Scalar));
    stream << "  L:        " << (factor >> 20) << "Mb\n";
    stream << "  other:    " << ((statistics().bytesNeeded - factor) >> 20) << "Mb\n";
    stream << "  TOTAL:    " << (statistics().bytesNeeded >> 20) << "Mb\n";
  }

 protected:
  /** \cond INTERNAL */
  using Backend = internal::dag_backend<Traits>;

  using Complaint = internal::DagComplaint;

  DagSolverCore() { this->m_isInitialized = true; }
  DagSolverCore(DagSolverCore&& other) noexcept : DagSolverCore() { *this = std::move(other); }
  DagSolverCore& operator=(DagSolverCore&& other) noexcept {
    if (this == &other) return *this;
    m_state = std::exchange(other.m_state, State());
    m_P.indices() = std::exchange(other.m_P.indices(), VectorI());
    m_Pinv.indices() = std::exchange(other.m_Pinv.indices(), VectorI());
    m_info = std::exchange(other.m_info, InvalidInput);
    m_analysisIsOk = std::exchange(other.m_analysisIsOk, false);
    m_factorizationIsOk = std::exchange(other.m_factorizationIsOk, false);
    m_shiftOffset = std::exchange(other.m_shiftOffset, RealScalar(0));
    m_shiftScale = std::exchange(other.m_shiftScale, RealScalar(1));
    m_queries.takeFrom(other.m_queries);
    return *this;
  }
  DagSolverCore(const DagSolverCore& other) : DagSolverCore() {
    const std::lock_guard<std::mutex> lock(other.m_orderMutex);
    m_state.settings = other.m_state.settings;
    if (other.m_state.backend) m_state.backend = other.m_state.backend->clone(m_state.settings);
    if (other.m_state.backend && !m_state.backend) {
      complain(Complaint::NoMemory);
      return;
    }
    static_cast<Plain&>(m_state) = other.m_state;
    m_P = other.m_P;
    m_Pinv = other.m_Pinv;
    m_info = other.m_info;
    m_analysisIsOk = other.m_analysisIsOk;
    m_factorizationIsOk = other.m_factorizationIsOk;
    m_shiftOffset = other.m_shiftOffset;
    m_shiftScale = other.m_shiftScale;
  }
  DagSolverCore& operator=(const DagSolverCore& other) {
    if (this != &other) *this = DagSolverCore(other);
    return *this;
  }
  ~DagSolverCore() = default;

  /** For a subclass that has set m_P: `permuted` is the upper triangle of P A P^-1. */
  void analyzePattern_preordered(const CholMatrixType& permuted, bool /*doLDLT*/) {
    m_state.preordered =
        internal::DagWantedOrder::ofPositions({m_P.indices().data(), m_P.indices().data() + m_P.size()});
    const std::vector<std::int64_t>& order = m_state.preordered.unknowns;
    const bool valid = m_P.size() == permuted.rows() && std::count(order.begin(), order.end(), -1) == 0;
    if (permuted.rows() != permuted.cols() || (m_P.size() > 0 && !valid)) return analyze(permuted, false);
    m_Pinv = m_P.inverse();
    CholMatrixType original(permuted.rows(), permuted.cols());
    original.template selfadjointView<UpLo>() = permuted.template selfadjointView<Upper>().twistedBy(m_Pinv);
    // A change of storage order sorts the entries, as those of the matrix to come are likely to be.
    const SparseMatrix<Scalar, RowMajor, StorageIndex> byRows = original;
    analyze(SparseMatrix < Scalar, MatrixType::IsRowMajor ? RowMajor : ColMajor, StorageIndex > (byRows), false);
  }

  /** The part of the state that can be copied as it is. */
  struct Plain {
    dagchol::Settings settings = internal::dag_default_settings();
    /** The indices of P from setPermutation(), and the order from a subclass. */
    std::vector<std::int64_t> given;
    internal::DagWantedOrder preordered;
    std::vector<std::int64_t> schur;
    /** The Schur variables of the last analysis. */
    Index schurSize = 0;
    Index rows = 0;
    Index cols = 0;
    /** Whether the back end computes a D, and whether the next one is to. */
    bool withDiagonal = Traits::WithDiagonal;
    bool wantsDiagonal = Traits::WithDiagonal;
    bool factorized = false;
    /** An analysis that factorize() began by itself has failed, so the next call must begin one too. */
    bool analysisIsOwed = false;
    bool naturalOrder = false;
    /** Of the order in m_P, or 0. */
    std::int64_t orderStamp = 0;
  };
  struct State : Plain {
    std::unique_ptr<Backend> backend;
  };

  const dagchol::Report& report() const {
    static const dagchol::Report nothing;
    return m_state.backend ? m_state.backend->report() : nothing;
  }

  /** Throws, or leaves the complaint for info(). Returns whether there is none. */
  bool complain(Complaint complaint) const { return m_queries.complain(complaint); }
  /** Takes what a const member of the back end has returned. Returns whether there is a result. */
  bool succeeded(const dagchol::Failure* failure) const { return m_queries.record(failure); }

  /** Whatever happens next, even an exception, the old factorization is gone. */
  void begin() {
    m_info = NumericalIssue;
    m_state.factorized = false;
    m_queries.clear();
    this->derived().forgetFactor();
    if (m_state.backend && m_state.withDiagonal == m_state.wantsDiagonal) return;
    m_state.backend = std::make_unique<Backend>(m_state.wantsDiagonal);
    m_state.withDiagonal = m_state.wantsDiagonal;
    m_state.orderStamp = 0;
  }

  void end(dagchol::Status status) {
    using dagchol::Status;
    if (status == Status::Cancelled) m_info = NoConvergence;
    if (status == Status::InvalidInput || status == Status::PatternChanged) m_info = InvalidInput;
    if (status != Status::Success) return;
    if (m_state.orderStamp != report().orderStamp) adoptOrder(m_state.backend->order(), report().orderStamp);
    m_info = Success;
  }

  void endFactorization(dagchol::Status status) {
    end(status);
    m_state.factorized = m_info == Success;
    m_factorizationIsOk = m_info == Success || m_info == NumericalIssue;
  }

  State m_state;
  mutable internal::DagQueryStatus m_queries;
  // These have the names and the meanings that they have in Eigen's simplicial solvers.
  PermutationType m_P;
  PermutationType m_Pinv;
  ComputationInfo m_info = InvalidInput;
  bool m_analysisIsOk = false;
  bool m_factorizationIsOk = false;
  RealScalar m_shiftOffset = RealScalar(0);
  RealScalar m_shiftScale = RealScalar(1);
  /** \endcond */

 private:
  void adoptOrder(const std::int32_t* order, std::int64_t stamp) {
    const bool empty = m_state.naturalOrder && std::is_sorted(order, order + rows());
    m_state.orderStamp = 0;
    m_P.resize(empty ? 0 : rows());
    m_Pinv.resize(m_P.size());
    for (Index k = 0; k < m_P.size(); ++k) {
      m_Pinv.indices()[k] = static_cast<StorageIndex>(order[k]);
      m_P.indices()[order[k]] = static_cast<StorageIndex>(k);
    }
    m_state.orderStamp = stamp;
  }

  /** Where matrixL() needs a factor on demand that may pivot, P must be that factor's. */
  void settleOrder() const {
    if (!m_state.factorized || report().orderIsFinal) return;
    const std::lock_guard<std::mutex> lock(m_orderMutex);
    const std::int32_t* order = nullptr;
    std::int64_t stamp = 0;
    if (succeeded(m_state.backend->finalOrder(order, stamp, m_state.settings)) && stamp != m_state.orderStamp)
      const_cast<DagSolverCore*>(this)->adoptOrder(order, stamp);
  }

  template <class Input>
  void analyze(const Input& matrix, bool reuseOrdering) {
    m_state.rows = matrix.rows();
    m_state.cols = matrix.cols();
    m_analysisIsOk = m_factorizationIsOk = false;
    begin();
    const dagchol::Status status = m_state.backend->setPattern(matrix, reuseOrdering, m_state.settings);
    if (status != dagchol::Status::Success) return end(status);
    internal::DagWantedOrder order = m_state.preordered;
    if (!order.isGiven) {
      order = m_state.given.empty() ? internal::dag_wanted_order<Traits>::of(matrix, options())
                                    : internal::DagWantedOrder::ofPositions(m_state.given);
    }
    m_state.naturalOrder = order.isGiven && order.unknowns.empty();
    if (m_state.naturalOrder) {
      order.unknowns.resize(static_cast<std::size_t>(rows()));
      std::iota(order.unknowns.begin(), order.unknowns.end(), 0);
    }
    m_state.schurSize = static_cast<Index>(m_state.schur.size());
    end(m_state.backend->analyze(internal::dag_list(order.unknowns), internal::dag_list(m_state.schur),
                                 m_state.settings));
    m_analysisIsOk = m_info == Success;
  }

  void factorizeValues(const MatrixType& matrix, bool onlyChanged) {
    const auto attempt = [&] {
      begin();
      return m_state.backend->factorize(matrix, m_shiftOffset, m_shiftScale, onlyChanged, m_state.settings);
    };
    const bool otherMode = m_analysisIsOk && m_state.withDiagonal != m_state.wantsDiagonal;
    dagchol::Status status = m_state.analysisIsOwed || otherMode ? dagchol::Status::PatternChanged : attempt();
    if (status == dagchol::Status::PatternChanged) {
      if (matrix.rows() != rows()) m_state.preordered = {};
      m_state.analysisIsOwed = true;
      analyze(matrix, matrix.rows() == rows() || options().reuseOrdering);
      if (m_info != Success) return;
      m_state.analysisIsOwed = false;
      status = attempt();
    }
    endFactorization(status);
    this->derived().refreshFactor();
  }

  mutable std::mutex m_orderMutex;
};

}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_SOLVER_CORE_H

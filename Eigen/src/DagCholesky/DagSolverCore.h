// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_SOLVER_CORE_H
#define EIGEN_DAGCHOLESKY_SOLVER_CORE_H

#include <atomic>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "Traits.h"

namespace Eigen {

/** The part of every Dag solver that analyses, factorizes and says how that went.
 *
 * No member prints, exits or aborts. A failure sets info() and lastErrorMessage(); only a lack of memory and the
 * progress callback's own exceptions are thrown. After any of them the solver can be used again.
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
    if (m_state.info == Success) factorize(matrix);
    return this->derived();
  }

  /** Orders the unknowns and lays out the factor. The values of `matrix` are not read.
   * \snippet snippets.cpp reuse */
  void analyzePattern(const MatrixType& matrix) {
    m_state.preordered.reset();
    m_state.analysisIsOwed = false;
    analyze(matrix);
  }

  /** Computes the whole factor. A pattern other than the analysed one is analysed first. The solver keeps what it
   * needs, so `matrix` may be freed afterwards. */
  void factorize(const MatrixType& matrix) { factorizeValues(matrix, false); }

  /** As factorize(), to the same bits, but recomputes only the nodes that values changed since the last factorization
   * reach. With threshold pivoting it does the whole work.
   * \snippet snippets.cpp changed */
  void factorizeChanged(const MatrixType& matrix) { factorizeValues(matrix, true); }

  /** From now on factorizes A with each diagonal entry d replaced by `offset + scale * d`. */
  Derived& setShift(const RealScalar& offset, const RealScalar& scale = 1) {
    m_state.shiftOffset = offset;
    m_state.shiftScale = scale;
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
  const DagStatistics& statistics() const { return report().statistics; }

  /** `Success`; `NumericalIssue` for an unusable pivot, a NaN or an infinity; `InvalidInput` for a bad matrix,
   * permutation, option or order of calls, or if the last right-hand side had the wrong size; `NoConvergence` if the
   * progress callback cancelled.
   * \snippet snippets.cpp failure */
  ComputationInfo info() const { return m_badRightHandSide ? InvalidInput : m_state.info; }

  /** What went wrong, in words. Empty after a success. */
  std::string lastErrorMessage() const {
    if (m_badRightHandSide) return "the right-hand side does not have the number of rows that it must";
    return m_state.backend ? report().message : "nothing has been analysed";
  }

  /** The column of A at which the factorization failed, in the caller's numbering, or -1. */
  Index failedColumn() const { return static_cast<Index>(report().failedColumn); }

  /** P, where P A P^-1 is what was factorized. Empty with `NaturalOrdering`, unless pivoting has changed the order. */
  const PermutationType& permutationP() const { return m_P; }
  /** The inverse of permutationP(). */
  const PermutationType& permutationPinv() const { return m_Pinv; }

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

  DagSolverCore() { this->m_isInitialized = true; }
  DagSolverCore(DagSolverCore&& other) noexcept : DagSolverCore() { *this = std::move(other); }
  DagSolverCore& operator=(DagSolverCore&& other) noexcept {
    if (this == &other) return *this;
    m_state = std::exchange(other.m_state, State());
    m_P.indices() = std::exchange(other.m_P.indices(), VectorI());
    m_Pinv.indices() = std::exchange(other.m_Pinv.indices(), VectorI());
    m_badRightHandSide = other.m_badRightHandSide.exchange(false);
    return *this;
  }
  ~DagSolverCore() = default;

  /** For a subclass that has set m_P: `permuted` is the upper triangle of P A P^-1. */
  void analyzePattern_preordered(const CholMatrixType& permuted, bool /*doLDLT*/) {
    m_state.preordered.emplace(m_P.indices().data(), m_P.indices().data() + m_P.size());
    const std::vector<std::int64_t> order = inverseOf(*m_state.preordered);
    const bool valid = m_P.size() == permuted.rows() && std::count(order.begin(), order.end(), -1) == 0;
    if (permuted.rows() != permuted.cols() || (m_P.size() > 0 && !valid)) return analyze(permuted);
    m_Pinv = m_P.inverse();
    CholMatrixType original(permuted.rows(), permuted.cols());
    original.template selfadjointView<UpLo>() = permuted.template selfadjointView<Upper>().twistedBy(m_Pinv);
    // A change of storage order sorts the entries, as those of the matrix to come are likely to be.
    const SparseMatrix<Scalar, RowMajor, StorageIndex> byRows = original;
    analyze(SparseMatrix < Scalar, MatrixType::IsRowMajor ? RowMajor : ColMajor, StorageIndex > (byRows));
  }

  struct State {
    std::unique_ptr<Backend> backend;
    dagchol::Settings settings;
    RealScalar shiftOffset = RealScalar(0);
    RealScalar shiftScale = RealScalar(1);
    /** The indices of P, from setPermutation() and from a subclass. */
    std::vector<std::int64_t> given;
    std::optional<std::vector<std::int64_t>> preordered;
    std::vector<std::int64_t> schur;
    /** The Schur variables of the last analysis. */
    Index schurSize = 0;
    Index rows = 0;
    Index cols = 0;
    ComputationInfo info = InvalidInput;
    bool factorized = false;
    /** An analysis that factorize() began by itself has failed, so the next call must begin one too. */
    bool analysisIsOwed = false;
    bool naturalOrder = false;
    std::int64_t permutationVersion = -1;
  };

  const dagchol::Report& report() const {
    static const dagchol::Report nothing;
    return m_state.backend ? m_state.backend->report() : nothing;
  }

  State m_state;
  PermutationType m_P;
  PermutationType m_Pinv;
  /** Atomic because solves may run side by side. */
  mutable std::atomic<bool> m_badRightHandSide{false};
  /** \endcond */

 private:
  /** Leaves -1 wherever `positions` is no permutation. */
  static std::vector<std::int64_t> inverseOf(const std::vector<std::int64_t>& positions) {
    std::vector<std::int64_t> order(positions.size(), -1);
    for (std::size_t k = 0; k < positions.size(); ++k) {
      if (static_cast<std::size_t>(positions[k]) < order.size())
        order[static_cast<std::size_t>(positions[k])] = static_cast<std::int64_t>(k);
    }
    return order;
  }

  /** The unknowns in the order that the caller or the functor wants, or nothing if that is left to the engine. */
  template <class Input>
  std::optional<std::vector<std::int64_t>> wantedOrder(const Input& matrix) const {
    if (m_state.preordered) return inverseOf(*m_state.preordered);
    if (!m_state.given.empty()) return inverseOf(m_state.given);
    if constexpr (internal::dag_is_natural_ordering<OrderingType>) {
      return std::vector<std::int64_t>();
    } else if constexpr (internal::dag_is_own_ordering<OrderingType> && internal::dag_has_engine<Scalar>) {
      return std::nullopt;
    } else {
      PermutationType inverse;
      if (matrix.rows() > 0) {
        CholMatrixType whole;
        whole = matrix.template selfadjointView<UpLo>();
        OrderingType ordering;
        if constexpr (internal::dag_is_own_ordering<OrderingType>) ordering = OrderingType(options().ordering);
        ordering(whole, inverse);
      }
      return std::vector<std::int64_t>(inverse.indices().data(), inverse.indices().data() + inverse.size());
    }
  }

  /** Whatever happens next, even an exception, the old factorization is gone. */
  void begin() {
    m_state.info = NumericalIssue;
    m_state.factorized = false;
    m_badRightHandSide.store(false, std::memory_order_relaxed);
    this->derived().forgetFactor();
    if (!m_state.backend) m_state.backend = std::make_unique<Backend>();
  }

  void end(dagchol::Status status) {
    using dagchol::Status;
    if (status == Status::Success) return adoptOrder();
    if (status == Status::Cancelled) m_state.info = NoConvergence;
    if (status == Status::InvalidInput || status == Status::PatternChanged) m_state.info = InvalidInput;
  }

  void adoptOrder() {
    if (m_state.permutationVersion != report().structureVersion) {
      const std::int32_t* const order = m_state.backend->order();
      const bool empty = m_state.naturalOrder && std::is_sorted(order, order + rows());
      m_P.resize(empty ? 0 : rows());
      m_Pinv.resize(m_P.size());
      for (Index k = 0; k < m_P.size(); ++k) {
        m_Pinv.indices()[k] = static_cast<StorageIndex>(order[k]);
        m_P.indices()[order[k]] = static_cast<StorageIndex>(k);
      }
      m_state.permutationVersion = report().structureVersion;
    }
    m_state.info = Success;
  }

  template <class Input>
  void analyze(const Input& matrix) {
    m_state.rows = matrix.rows();
    m_state.cols = matrix.cols();
    begin();
    const dagchol::Status status = m_state.backend->setPattern(matrix);
    if (status != dagchol::Status::Success) return end(status);
    std::optional<std::vector<std::int64_t>> order = wantedOrder(matrix);
    m_state.naturalOrder = order && order->empty();
    if (m_state.naturalOrder) {
      order->resize(static_cast<std::size_t>(rows()));
      std::iota(order->begin(), order->end(), 0);
    }
    const auto listOf = [](const std::vector<std::int64_t>& unknowns) {
      return dagchol::UnknownList{unknowns.empty() ? nullptr : unknowns.data(),
                                  static_cast<std::int64_t>(unknowns.size())};
    };
    m_state.schurSize = static_cast<Index>(m_state.schur.size());
    end(m_state.backend->analyze(order ? listOf(*order) : dagchol::UnknownList(), listOf(m_state.schur),
                                 m_state.settings));
  }

  void factorizeValues(const MatrixType& matrix, bool onlyChanged) {
    const auto attempt = [&] {
      begin();
      return m_state.backend->factorize(matrix, m_state.shiftOffset, m_state.shiftScale, onlyChanged, m_state.settings);
    };
    dagchol::Status status = m_state.analysisIsOwed ? dagchol::Status::PatternChanged : attempt();
    if (status == dagchol::Status::PatternChanged) {
      if (matrix.rows() != rows()) m_state.preordered.reset();
      m_state.analysisIsOwed = true;
      analyze(matrix);
      if (m_state.info != Success) return;
      m_state.analysisIsOwed = false;
      status = attempt();
    }
    end(status);
    m_state.factorized = m_state.info == Success;
    this->derived().refreshFactor();
  }
};

}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_SOLVER_CORE_H

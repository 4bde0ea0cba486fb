// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_SEQUENCES_H
#define EIGEN_DAGCHOLESKY_SEQUENCES_H

#include <istream>
#include <ostream>

#include "DagSolving.h"

namespace Eigen {

template <class Derived>
class DagCholeskyBase;

/** The part of every Dag solver that carries a factorization on: to a nearby matrix, or to another day. */
template <class Derived>
class DagSequences : public DagSolving<Derived> {
  using Core = DagSolverCore<Derived>;

 public:
  using typename Core::RealScalar;
  using typename Core::Scalar;

  /** Makes the factor that of A + sigma W W^*, or of A + sigma W W^T in the non-Hermitian solvers. W may couple any
   * unknowns. Where an update would be unstable or dearer, the new matrix is factorized. A itself is kept as it was
   * given, so a term that is taken off again leaves no rounding error behind.
   *
   * If the class cannot factorize that matrix the result is `NumericalIssue`, and another update may mend it. A W with
   * the wrong number of rows, or no matrix to add to, gives `InvalidInput` and changes nothing.
   * \snippet snippets.cpp update */
  template <class Sparse>
  Derived& rankUpdate(const SparseMatrixBase<Sparse>& w, const RealScalar& sigma = 1) {
    if (!this->report().hasValues || w.rows() != this->rows()) {
      this->complain(Core::Complaint::BadUpdate);
      return this->derived();
    }
    const SparseMatrix<Scalar, ColMajor, typename Sparse::StorageIndex> byColumns = w.derived();
    // A mode that has been set waits for the next factorize().
    const bool wanted = std::exchange(this->m_state.wantsDiagonal, this->m_state.withDiagonal);
    this->begin();
    this->m_state.wantsDiagonal = wanted;
    this->endFactorization(this->engine().rankUpdate(internal::dag_view(byColumns, int(Lower) | int(Upper)), sigma,
                                                     this->m_state.settings));
    static_cast<DagCholeskyBase<Derived>&>(this->derived()).refreshViews();
    return this->derived();
  }

  /** Writes the analysis and, if there is one, the factor and its matrix to a binary stream, which it flushes. Returns
   * `Success`, or `InvalidInput` if nothing is analysed, an option is invalid or the stream fails.
   * \snippet snippets.cpp save */
  ComputationInfo save(std::ostream& stream) const {
    using Order = dagchol::CallerState::Order;
    const auto write = [](void* context, const char* bytes, std::size_t size) {
      return !static_cast<std::ostream*>(context)->write(bytes, static_cast<std::streamsize>(size)).fail();
    };
    const Order order = this->m_state.naturalOrder    ? Order::Natural
                        : this->m_state.given.empty() ? Order::Functor
                                                      : Order::Set;
    const bool done =
        this->m_state.backend &&
        this->engine().save({&stream, write}, {order, this->m_shiftOffset, this->m_shiftScale}, this->m_state.settings);
    return done && !stream.flush().fail() ? Success : InvalidInput;
  }

  /** Becomes the solver that save() has written, with the settings that bear on its numbers. It reads nothing beyond.
   * A stream that is damaged, truncated or newer, or of another scalar or class, gives `InvalidInput`. */
  Derived& load(std::istream& stream) {
    using Order = dagchol::CallerState::Order;
    const auto read = [](void* context, char* bytes, std::size_t size) {
      return !static_cast<std::istream*>(context)->read(bytes, static_cast<std::streamsize>(size)).fail();
    };
    auto& state = this->m_state;
    this->m_analysisIsOk = this->m_factorizationIsOk = state.analysisIsOwed = false;
    this->begin();
    dagchol::Loaded loaded;
    loaded.mostUnknowns = (std::numeric_limits<typename Core::StorageIndex>::max)();
    const dagchol::Status status = this->engine().load({&stream, read}, loaded, state.settings);
    if (status == dagchol::Status::Success) {
      state.rows = state.cols = loaded.size;
      state.schurSize = loaded.schurSize;
      state.naturalOrder = loaded.caller.order == Order::Natural;
      state.preordered = {};
      state.schur.assign(loaded.schur, loaded.schur + loaded.schurSize);
      state.given.resize(loaded.caller.order == Order::Set && loaded.givenOrder ? static_cast<std::size_t>(loaded.size)
                                                                                : 0);
      for (std::size_t k = 0; k < state.given.size(); ++k)
        state.given[static_cast<std::size_t>(loaded.givenOrder[k])] = static_cast<std::int64_t>(k);
      this->setShift(static_cast<RealScalar>(loaded.caller.shiftOffset),
                     static_cast<RealScalar>(loaded.caller.shiftScale));
    }
    loaded.factorized ? this->endFactorization(status) : this->end(status);
    this->m_analysisIsOk = this->m_info == Success;
    static_cast<DagCholeskyBase<Derived>&>(this->derived()).refreshFactor();
    return this->derived();
  }
};

}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_SEQUENCES_H

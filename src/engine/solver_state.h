// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/guarded.h"
#include "engine/live_statistics.h"
#include "queries/on_demand_factors.h"
#include "support/on_exit.h"

namespace dagchol {

/// All that a solver holds, with the one rule for what is stale.
///
/// Every call is a change() or a query(). A change drops whatever queries have cached, and lowers the stage before it
/// does any work. Only its success raises the stage again. A query alters nothing but that cache.
template <class Scalar>
class SolverState {
 public:
  /// Each stage has all that the earlier ones have.
  enum class Stage {
    Empty,
    HasPattern,
    Analysed,
    /// The values of the whole matrix are known, whether or not it could be factorized.
    HasValues,
    Factorized
  };

  explicit SolverState(Form form) : matrix(form.hermitian), policy(form) {}
  /// The arrays go to `ownHeap`, which must be the calling thread's.
  SolverState(const SolverState& other, Heap::Owner ownHeap)
      : heap(std::move(ownHeap)),
        matrix(other.matrix),
        policy(other.policy),
        stage(other.stage),
        report(other.report),
        seconds(other.seconds),
        m_onDemand(other.m_onDemand) {
    publish();
    m_statistics.addBytes(m_onDemand.bytes());
  }

  const Eigen::DagStatistics& statistics() const { return m_statistics.get(); }

  /// Returns call(job), which starts at no more than the stage `kept`. The report is true however it ends.
  template <class Call>
  Status change(Stage kept, const Settings& settings, const Call& call) {
    const OnExit finish([this] {
      publish();
      // The analysis that follows a new pattern is going to need the pages.
      if (stage != Stage::HasPattern || report.message[0] != '\0')
        heap.trim(static_cast<double>(statistics().bytesNeeded));
    });
    const Heap::Scope scope(heap.get());
    stage = std::min(stage, kept);
    seconds = 0;
    m_onDemand.clear();
    return guarded(report, settings.throws, [&] {
      return namingWholeNeed([&] { return call(Job{settings, m_threads, m_memory}); }, [this] { return wholeNeed(); });
    });
  }

  /// Returns call(factorized, onDemand, job), or why that has no answer. Any number may run at once.
  template <class Call>
  const Failure* query(const Settings& settings, const Call& call) const {
    DAGCHOL_ASSERT(stage == Stage::Factorized);
    // One query at a time has the solver's memory. The others bring their own.
    const bool granted = !m_memoryIsTaken.exchange(true, std::memory_order_acquire);
    const OnExit finish([&] {
      if (granted) m_memoryIsTaken.store(false, std::memory_order_release);
      m_statistics.addBytes(m_onDemand.bytes());
      heap.trim(static_cast<double>(statistics().bytesNeeded));
    });
    const Heap::Scope scope(heap.get());
    const Failure* failure = &kNoMemory;
    reading(settings, [&] {
      std::optional<SolveMemory> own;
      const Job job{settings, m_threads, granted ? m_memory : own.emplace()};
      try {
        failure = call(Factorized<Scalar>{matrix, policy}, m_onDemand, job);
      } catch (const NoFactor& missing) {
        failure = missing.failure;
      } catch (const Cancelled&) {
        failure = &kCancelled;
      }
    });
    return failure;
  }

  /// Within a change: frees the memory of solves, which a matrix of another size would fit badly.
  void releaseSolveMemory() { m_memory = {}; }

  /// It is destroyed last, and then trims a heap that a copy still uses.
  Heap::Owner heap;
  SymmetricMatrix<Scalar> matrix;
  Policy<Scalar> policy;
  Stage stage = Stage::Empty;
  Report report;
  /// Of the last factorization or update.
  double seconds = 0;

 private:
  double wholeNeed() const {
    const double entries = matrix.pattern() ? 1.0 + matrix.size() + matrix.pattern()->entries() : 1;
    const Offset predicted = policy.factor() ? policy.factor()->statistics().bytesNeeded : 0;
    return std::max(entries * (sizeof(Index) + sizeof(Scalar)), static_cast<double>(predicted));
  }

  void publish() {
    const Factor<Scalar>* const factor = policy.factor();
    const bool factorized = stage == Stage::Factorized;
    DAGCHOL_ASSERT(stage == Stage::Empty || matrix.pattern());
    DAGCHOL_ASSERT(!factorized || (factor && sizeOf(factor->order()) == matrix.size()));
    DAGCHOL_ASSERT(stage < Stage::HasValues || sizeOf(matrix.given().values.diagonal) == matrix.size());
    Eigen::DagStatistics statistics = factor ? factor->statistics() : Eigen::DagStatistics();
    statistics.factorizationSeconds = seconds;
    statistics.roughAttempts = policy.roughAttempts();
    if (stage >= Stage::HasValues) statistics.bytesNeeded += static_cast<Offset>(matrix.bytesOfUpdates());
    m_statistics.set(statistics);
    report.orderStamp = factor ? factor->stamp() : 0;
    report.orderIsFinal = !factorized || policy.orderIsFinal();
    report.hasValues = stage >= Stage::HasValues;
    report.solvesWithL = factorized && policy.direct() && policy.direct()->decomposition->solvesWithL();
  }

  mutable OnDemandFactors<Scalar> m_onDemand;
  mutable LiveStatistics m_statistics;
  mutable Threads m_threads;
  mutable SolveMemory m_memory;
  mutable std::atomic<bool> m_memoryIsTaken{false};
};

}  // namespace dagchol

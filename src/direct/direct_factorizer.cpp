// SPDX-License-Identifier: MPL-2.0
#include "direct/direct_factorizer.h"

#include "graph/large_vector.h"
#include "planning/storage_choice.h"
#include "rank/stability.h"
#include "support/on_exit.h"
#include "support/test_hooks.h"

namespace dagchol {

template <class Scalar>
Outcome DirectFactorizer<Scalar>::factorize(const Values<Scalar>& values, Changes changes, const Job& job) {
  const OnExit forget([&] { m_inherited.paired.reset(), m_inherited.memory.reset(); });
  m_keepElements |= changes.expected;
  m_factor.findings = {};
  m_factor.split = {};
  const Outcome outcome = decide(values, changes.marks, job);
  if (outcome.failed()) return outcome;
  show(job.settings);
  DAGCHOL_ASSERT(sizeOf(m_factor.scale) == (decomposition().isPivoted() ? m_problem.size() : 0));
  DAGCHOL_ASSERT(m_factor.rowSizes.empty() || (m_factor.isIndefinite() && !decomposition().isPivoted()));
  DAGCHOL_ASSERT(m_factor.findings.free.size() <= m_factor.findings.doubtful.size());
  DAGCHOL_ASSERT(inversePermutation(decomposition().pivotOrder()) == decomposition().positions());
  return outcome;
}

template <class Scalar>
Outcome DirectFactorizer<Scalar>::decide(const Values<Scalar>& values, const Array<char>* marks, const Job& job) {
  using Eigen::DagPivoting;
  const Experience last = std::exchange(m_experience, Experience::Nothing);
  const bool mayPivot = m_problem.form.withDiagonal && m_problem.size() > 0;
  const DagPivoting pivoting = mayPivot ? job.settings.pivoting : DagPivoting::None;
  if (pivoting == DagPivoting::None) return neverPivot(values, marks, job);

  if (last == Experience::HadToPivot && m_scaled.reuse(pattern(), values, *job.executorFor(seconds()))) {
    if (const std::optional<Outcome> outcome = pivotOnTrial(job)) return *outcome;
  }
  const Attempt attempt = pivoting == DagPivoting::Auto ? tryInOrder(values, marks, last, job) : Attempt::NotMade;
  return attempt == Attempt::Stands ? Outcome() : pivotAfresh(values, attempt, job);
}

template <class Scalar>
void DirectFactorizer<Scalar>::show(const Settings& settings) {
  if (m_factor.findings.twoByTwoPivots > 0 && settings.pivoting == Eigen::DagPivoting::Auto &&
      !m_factor.hasSchurVariables())
    m_factor.split = splitPairs(decomposition(), m_factor.scale);
}

template <class Scalar>
Inheritance DirectFactorizer<Scalar>::retire() {
  Inheritance left;
  if (!factor() || origin().fixed || origin().emptyDiagonals == EmptyDiagonals::Last) return left;
  (origin().pairs > 0 ? left.paired : left.plain) = decomposition().lastOrder(true);
  if (origin().pairs > 0 && !m_plainOrder.order.empty()) left.plain = std::move(m_plainOrder);
  left.memory.reset(decomposition().giveMemory().release());
  return left;
}

template <class Scalar>
void DirectFactorizer<Scalar>::replan(OrderStrategy strategy, const Job& job) {
  const std::optional<LastOrder> last =
      std::exchange(strategy.partner ? m_inherited.paired : m_inherited.plain, std::nullopt);
  if (last) strategy.last = &*last;
  if (strategy.partner && factor() && analysisSuitsOrder()) m_plainOrder = decomposition().lastOrder(false);
  m_widenedEntries.reset();
  m_factor.decomposition.reset();
  m_factor.decomposition = layOut<Scalar>(m_problem, strategy, job);
  if (!m_inherited.paired) decomposition().takeMemory(std::unique_ptr<SpareMemory>(m_inherited.memory.release()));
  // The factor then takes the pages that the analysis has just had.
  if (Heap* const heap = Heap::current()) heap->releaseIdlePages();
}

template <class Scalar>
void DirectFactorizer<Scalar>::analyze(const Job& job) {
  const Eigen::DagPivoting wanted = job.settings.pivoting;
  const bool pivoting = m_problem.form.withDiagonal && wanted == Eigen::DagPivoting::Threshold;
  const EmptyDiagonals postponed =
      wanted == Eigen::DagPivoting::None ? EmptyDiagonals::AfterNeighbours : EmptyDiagonals::AfterNeighboursIfAny;
  replan({m_problem.form.withDiagonal && !pivoting ? postponed : EmptyDiagonals::Ignore, nullptr, pivoting}, job);
}

template <class Scalar>
void DirectFactorizer<Scalar>::restore(Outline outline, const Job& job) {
  m_factor.decomposition = layOut<Scalar>(m_problem, std::move(outline), job);
}

template <class Scalar>
void DirectFactorizer<Scalar>::readPivots(const Executor& executor) {
  const Pivots<Scalar> pivots = decomposition().pivots();
  Findings& findings = m_factor.findings = {};
  if (pivots.subdiagonal) {
    findings.twoByTwoPivots = executor.countWhere(pivots.count, [&](Index k) { return pivots.startsPair(k); });
    const auto isFree = [&](Index k) { return pivots.isZero(k); };
    if (executor.countWhere(pivots.count, isFree) > 0) findings.free = indicesWhere(pivots.count, ForkJoin(), isFree);
    for (Index& free : findings.free) free = decomposition().pivotOrder()[free];
  }
  const Form form = m_problem.form;
  findings.indefinite =
      !form.hermitian || (form.withDiagonal &&
                          (findings.twoByTwoPivots > 0 || !isDefinite(pivots.diagonal, pivots.count, form, executor)));
}

template <class Scalar>
void DirectFactorizer<Scalar>::measureRows(const Values<Scalar>& values, const Executor& executor) {
  if (!m_factor.isIndefinite()) return m_factor.rowSizes.clear();
  m_equilibration.measure(pattern(), values, m_factor.rowSizes, executor);
}

template <class Scalar>
PivotFindings DirectFactorizer<Scalar>::examine(const Values<Scalar>& values, PivotSearch search,
                                                const Executor& executor) const {
  const Decomposition<Scalar>& factored = decomposition();
  RawBuffer memory;
  const auto forward = [&](Array<Scalar>& y) {
    const Vectors<Scalar> work = factored.vectorsFor(1, memory);
    auto* const numbers = reinterpret_cast<Scalar*>(work.data);
    factored.clear(work, nullptr);
    std::copy(y.begin(), y.end(), numbers);
    factored.forward(work, nullptr, executor);
    std::copy_n(numbers, y.size(), y.begin());
  };
  const RowSizes<Real> sizes = factored.isPivoted()        ? RowSizes<Real>()
                               : m_factor.rowSizes.empty() ? RowSizes<Real>::ofDefinite(values)
                                                           : RowSizes<Real>{m_factor.rowSizes.data()};
  return examinePivots<Scalar>({factored.pivots(), factored.pivotOrder(), forward}, sizes, m_factor.isIndefinite(),
                               m_problem.form, search, executor);
}

template <class Scalar>
void DirectFactorizer<Scalar>::setDoubtful(const Array<Index>& positions) {
  m_factor.findings.doubtful = positions;
  for (Index& unknown : m_factor.findings.doubtful) unknown = decomposition().pivotOrder()[unknown];
}

template <class Scalar>
void DirectFactorizer<Scalar>::write(FrameWriter& out) const {
  out.putByte(decomposition().isPivoted());
  out.putList(m_factor.findings.doubtful);
  out.putList(m_factor.rowSizes);
  out.putAll(m_factor.scale);
  decomposition().write(out);
}

template <class Scalar>
void DirectFactorizer<Scalar>::read(FrameReader& in, const Values<Scalar>& values, const Job& job) {
  const Index size = m_problem.size();
  const bool pivoted = in.getFlag();
  requireValid(pivoted ? decomposition().pivoting() && m_problem.form.withDiagonal : origin().pairs == 0,
               "this factor cannot have pivoted so");
  const auto count = in.get<Index>();
  requireValid(count >= 0 && count <= m_problem.interior(), "the count of doubtful pivots is out of range");
  Array<Index> doubtful;
  if (in.version() > 1) {
    doubtful = in.getAll<Index>(count);
    requireValid(std::all_of(doubtful.begin(), doubtful.end(), [=](Index k) { return k >= 0 && k < size; }),
                 "a doubtful pivot is out of range");
    m_factor.rowSizes = in.getList<Real>();
    requireValid(m_factor.rowSizes.empty() || sizeOf(m_factor.rowSizes) == size, "it has the sizes of too few rows");
  }
  m_factor.scale = in.getScale<Real>(pivoted ? size : 0);
  decomposition().read(in, pivoted, job);

  const auto executor = job.executorFor(seconds());
  readPivots(*executor);
  m_factor.findings.doubtful = std::move(doubtful);
  if (in.version() == 1 && !pivoted) measureRows(values, *executor);
  if (in.version() == 1 && count > 0) {
    // It says only how many there are.
    setDoubtful(
        weakestPivots(decomposition().pivots(), examine(values, PivotSearch::Thorough, *executor).small, count));
  }
  show(job.settings);
}

DAGCHOL_INSTANTIATE(DirectFactorizer);

}  // namespace dagchol

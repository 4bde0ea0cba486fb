// SPDX-License-Identifier: MPL-2.0
#include "engine/factorizer.h"

#include "factor/stability.h"
#include "graph/large_vector.h"
#include "support/on_exit.h"

namespace dagchol {

template <class Scalar>
Outcome Factorizer<Scalar>::factorize(const Settings& settings, Changes changes) {
  using Eigen::DagPivoting;
  const Experience last = std::exchange(m_experience, Experience::Nothing);
  // What was retired is for this call alone.
  const OnExit forget([&] { m_retiredPaired.reset(), m_retiredMemory.reset(); });
  m_keepElements |= changes.expected;
  findings = {};
  const DagPivoting pivoting = form.withDiagonal && pattern().size() > 0 ? settings.pivoting : DagPivoting::None;
  if (pivoting == DagPivoting::None) return neverPivot(settings, changes.marks);

  if (last == Experience::HadToPivot && m_scaled.reuse(pattern(), values, *executorFor(plan->seconds(), settings))) {
    if (const std::optional<Outcome> outcome = pivotOnTrial(settings)) return *outcome;
  }
  if (pivoting == DagPivoting::Auto && orderSuffices(settings, changes.marks, last)) return {};
  return pivotAfresh(settings);
}

template <class Scalar>
void Factorizer<Scalar>::reset() {
  m_earlierStructures = structureVersion();
  plan.reset();
  findings = {};
  m_experience = Experience::Nothing;
  m_keepElements = false;
  m_plainOrder = {};
  m_retired.reset();
  m_retiredPaired.reset();
  m_retiredMemory.reset();
  m_equilibration = {};
  m_scaled = {};
}

template <class Scalar>
void Factorizer<Scalar>::retire() {
  if (!plan || plan->isFixed() || plan->emptyDiagonals == EmptyDiagonals::Last) return reset();
  LastOrder own = plan->lastOrder(true);
  LastOrder plain = std::move(m_plainOrder);
  own.pattern = plain.pattern = sharedPattern;
  const bool paired = plan->pairs > 0;
  std::unique_ptr<PlanMemory<Scalar>> memory = plan->giveMemory();
  reset();
  (paired ? m_retiredPaired : m_retired) = std::move(own);
  if (paired && !plain.order.empty()) m_retired = std::move(plain);
  m_retiredMemory.swap(memory);
}

template <class Scalar>
void Factorizer<Scalar>::replan(OrderStrategy strategy, const Settings& settings) {
  std::optional<LastOrder> last = std::exchange(strategy.partner ? m_retiredPaired : m_retired, std::nullopt);
  if (last) strategy.last = &*last;
  if (strategy.partner && plan && planSuitsOrder()) m_plainOrder = plan->lastOrder(false);
  m_earlierStructures = structureVersion() + 1;
  plan.emplace(pattern(), form, constraints, strategy, settings, m_threads);
  if (!m_retiredPaired) plan->takeMemory(std::move(m_retiredMemory));
  // The factor then takes the pages that the analysis has just had.
  if (Heap* const heap = Heap::current()) heap->trim();
}

template <class Scalar>
void Factorizer<Scalar>::analyze(const Settings& settings) {
  const bool pivoting = form.withDiagonal && settings.pivoting == Eigen::DagPivoting::Threshold;
  const EmptyDiagonals postponed = settings.pivoting == Eigen::DagPivoting::None ? EmptyDiagonals::AfterNeighbours
                                                                                 : EmptyDiagonals::AfterNeighboursIfAny;
  replan({form.withDiagonal && !pivoting ? postponed : EmptyDiagonals::Ignore, nullptr, pivoting}, settings);
}

template <class Scalar>
void Factorizer<Scalar>::restore(PlanOutline outline, const Settings& settings) {
  m_earlierStructures = structureVersion() + 1;
  plan.emplace(pattern(), form, std::move(outline), settings, m_threads);
}

template <class Scalar>
void Factorizer<Scalar>::resume(Array<Real> scale, Index doubtfulPivots, const Settings& settings) {
  plan->adoptFactor();
  m_scaled.scale = std::move(scale);
  const auto executor = executorFor(plan->seconds(), settings);
  readPivots(*executor);
  findings.doubtfulPivots = doubtfulPivots;
  if (findings.indefinite && !isPivoted()) m_equilibration.measure(pattern(), values, *executor);
}

template <class Scalar>
void Factorizer<Scalar>::readPivots(const Executor& executor) {
  findings = {};
  if (isPivoted()) {
    const Diagonal<Scalar>& diagonal = plan->nodal->diagonal;
    const auto isFree = [&](Index k) {
      return diagonal.pivots[k] == Scalar(0) && !diagonal.startsPair(k) && !(k > 0 && diagonal.startsPair(k - 1));
    };
    findings.twoByTwoPivots = executor.countWhere(interior(), [&](Index k) { return diagonal.startsPair(k); });
    if (executor.countWhere(interior(), isFree) > 0) findings.free = indicesWhere(interior(), ForkJoin(), isFree);
    for (Index& free : findings.free) free = plan->order()[free];
  }
  const Array<Scalar>& pivots = plan->columns ? plan->columns->pivots : plan->nodal->diagonal.pivots;
  findings.indefinite =
      !form.hermitian ||
      (form.withDiagonal && (findings.twoByTwoPivots > 0 || !isDefinite(pivots, interior(), form, executor)));
}

template <class Scalar>
Eigen::DagStatistics Factorizer<Scalar>::statistics() const {
  Eigen::DagStatistics result = plan ? plan->statistics() : Eigen::DagStatistics();
  result.twoByTwoPivots = findings.twoByTwoPivots;
  result.doubtfulPivots = findings.doubtfulPivots;
  return result;
}

template <class Scalar>
auto Factorizer<Scalar>::rowSizes() const -> RowSizes<Real> {
  if (isPivoted()) return {};
  return findings.indefinite ? m_equilibration.sizes() : RowSizes<Real>::ofDefinite(values);
}

template <class Scalar>
double Factorizer<Scalar>::scaleOf(Index unknown) const {
  if (isPivoted()) return m_scaled.scale[unknown];
  const double size = rowSizes()[unknown];
  return size > 0 ? 1 / std::sqrt(size) : 1;
}

template <class Scalar>
Array<SmallPivot> Factorizer<Scalar>::smallPivots(PivotSearch search, double mostMargin,
                                                  const Executor& executor) const {
  return withPivots(executor, [&](const FactoredPivots<Scalar>& pivots) {
    return findSmallPivots(pivots, rowSizes(), search, mostMargin, executor);
  });
}

template <class Scalar>
bool Factorizer<Scalar>::growthIsWithin(double growth, const Executor& executor) const {
  return plan->columns ? isStable(*plan->columns, rowSizes(), growth)
                       : isStable(*plan->nodal, rowSizes(), growth, executor);
}

template <class Scalar>
bool Factorizer<Scalar>::isFitToInvert(const Settings& settings) const {
  if (!form.withDiagonal || !findings.indefinite || isPivoted() || settings.pivoting == Eigen::DagPivoting::None)
    return true;
  return growthIsWithin(std::sqrt(mostGrowth<Scalar>()), *executorFor(plan->seconds(), settings));
}

template <class Scalar>
Outcome Factorizer<Scalar>::failureAt(Index column) const {
  return {firstNonFinite(pattern(), values) == kNone ? Outcome::Cause::BadPivot : Outcome::Cause::NotFinite, column};
}

template <class Scalar>
Outcome Factorizer<Scalar>::checkSchurComplement() const {
  const Array<Index>& schur = constraints.schur;
  for (Index col = 0; col < sizeOf(schur); ++col) {
    const auto column = plan->nodal->analysed(plan->nodal->symbolic.tree.schurNode).column(col);
    for (Index row = col; row < sizeOf(schur); ++row) {
      if (!isFinite(column.get(row))) return failureAt(schur[col]);
    }
  }
  return {};
}

DAGCHOL_INSTANTIATE(Factorizer);

}  // namespace dagchol

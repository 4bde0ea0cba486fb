// SPDX-License-Identifier: MPL-2.0
// The Factorizer's ways without pivoting.
#include "analysis/cost_model.h"
#include "engine/factorizer.h"
#include "factor/stability.h"

namespace dagchol {

template <class Scalar>
bool Factorizer<Scalar>::planSuitsOrder() const {
  if (!form.withDiagonal || plan->isFixed()) return true;
  const Array<char>& stored = pattern().hasDiagonal;
  // A plan that was made for pivoting may meet zero pivots.
  if (plan->emptyDiagonals == EmptyDiagonals::Ignore)
    return plan->pairs == 0 && std::find(stored.begin(), stored.end(), 0) == stored.end();
  // The last resort may be far dearer than the order that other values get through.
  const double analysis = cost::kAnalysisEntry * (static_cast<double>(pattern().size()) + pattern().entries());
  return plan->emptyDiagonals != EmptyDiagonals::Last || plan->seconds() <= analysis;
}

template <class Scalar>
Index Factorizer<Scalar>::computeInOrder(const Settings& settings, const Array<char>* marks) {
  FactorizeRequest request;
  const auto executor = executorFor(plan->seconds(), settings);
  request.flush = plan->nodal && mayFlush(values, *executor);
  request.changed = marks;
  request.keepElements = m_keepElements;
  const Index failed = plan->factorize(values, request, settings, m_threads);
  if (failed == kNone) readPivots(*executor);
  return failed;
}

template <class Scalar>
Outcome Factorizer<Scalar>::neverPivot(const Settings& settings, const Array<char>* marks) {
  if (!plan || !planSuitsOrder()) analyze(settings);
  Index failed = computeInOrder(settings, marks);
  if (failed != kNone && form.withDiagonal && !pattern().hasDiagonal[failed] && !plan->isFixed() &&
      plan->emptyDiagonals != EmptyDiagonals::Last) {
    replan({EmptyDiagonals::Last, nullptr, false}, settings);
    failed = computeInOrder(settings, nullptr);
  }
  if (failed != kNone) return failureAt(failed);

  const auto executor = executorFor(plan->seconds(), settings);
  if (findings.indefinite) m_equilibration.measure(pattern(), values, *executor);
  findings.doubtfulPivots = countDoubtful(smallPivots(PivotSearch::Quick, kDoubtfulMargin, *executor));
  return {};
}

template <class Scalar>
bool Factorizer<Scalar>::orderIsHopeless(const Settings& settings) {
  if (!plan || plan->columns || !constraints.schur.empty()) return false;
  const auto executor = executorFor(plan->seconds(), settings);
  const bool hasZero = std::find(values.diagonal.begin(), values.diagonal.end(), Scalar(0)) != values.diagonal.end();
  if (!hasZero && isDefinite(values.diagonal, pattern().size(), form, *executor)) return false;
  const Array<Index>& order = planSuitsOrder() ? plan->analysedOrder() : m_plainOrder.order;
  if (order.empty()) return false;
  const RowSizes<Real> sizes = m_equilibration.measure(pattern(), values, *executor);
  return isPlainlyUnstable(pattern(), values, sizes, order);
}

template <class Scalar>
bool Factorizer<Scalar>::orderSuffices(const Settings& settings, const Array<char>* marks, Experience last) {
  if (last != Experience::OrderSufficed && orderIsHopeless(settings)) return false;
  if (!plan || !planSuitsOrder()) analyze(settings);
  if (computeInOrder(settings, marks) != kNone) return false;

  const auto executor = executorFor(plan->seconds(), settings);
  if (findings.indefinite) {
    m_equilibration.measure(pattern(), values, *executor);
    if (!growthIsWithin(mostGrowth<Scalar>(), *executor)) return false;
  }
  const Array<SmallPivot> small =
      smallPivots(settings.allowSingular ? PivotSearch::Thorough : PivotSearch::Quick, safeMargin<Scalar>(), *executor);
  if (!small.empty()) {
    // Only pivoting can tell whether they are zero. A semi-definite matrix may keep them either way.
    const auto semiDefinite = [&](const FactoredPivots<Scalar>& pivots) { return isSemiDefinite(pivots, small, form); };
    if (settings.allowSingular || !withPivots(*executor, semiDefinite)) return false;
  }
  findings.doubtfulPivots = countDoubtful(small);
  m_experience = Experience::OrderSufficed;
  return true;
}

#define DAGCHOL_DEFINE(Scalar)                                                          \
  template bool Factorizer<Scalar>::planSuitsOrder() const;                             \
  template Outcome Factorizer<Scalar>::neverPivot(const Settings&, const Array<char>*); \
  template bool Factorizer<Scalar>::orderSuffices(const Settings&, const Array<char>*, Experience);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
// The DirectFactorizer's ways without pivoting.
#include "cost/cost_model.h"
#include "direct/direct_factorizer.h"
#include "rank/stability.h"

namespace dagchol {

template <class Scalar>
bool DirectFactorizer<Scalar>::analysisSuitsOrder() const {
  if (!m_problem.form.withDiagonal || origin().fixed) return true;
  const Array<char>& stored = pattern().hasDiagonal;
  // An order that was made for pivoting may meet zero pivots.
  if (origin().emptyDiagonals == EmptyDiagonals::Ignore)
    return origin().pairs == 0 && std::find(stored.begin(), stored.end(), 0) == stored.end();
  // The last resort may be far dearer than the order that other values get through.
  return origin().emptyDiagonals != EmptyDiagonals::Last ||
         seconds() <= cost::analysisSeconds(pattern().size(), pattern().entries());
}

template <class Scalar>
Index DirectFactorizer<Scalar>::computeInOrder(const Values<Scalar>& values, const Array<char>* marks, const Job& job) {
  FactorizeRequest request;
  request.changed = marks;
  request.keepElements = m_keepElements;
  m_factor.scale.clear();
  const Index failed = decomposition().factorize(values, request, job);
  if (failed != kNone) return failed;
  const auto executor = job.executorFor(seconds());
  readPivots(*executor);
  measureRows(values, *executor);
  return kNone;
}

template <class Scalar>
Outcome DirectFactorizer<Scalar>::neverPivot(const Values<Scalar>& values, const Array<char>* marks, const Job& job) {
  if (!factor() || !analysisSuitsOrder()) analyze(job);
  Index failed = computeInOrder(values, marks, job);
  if (failed != kNone && m_problem.form.withDiagonal && !pattern().hasDiagonal[failed] && !origin().fixed &&
      origin().emptyDiagonals != EmptyDiagonals::Last) {
    replan({EmptyDiagonals::Last, nullptr, false}, job);
    failed = computeInOrder(values, nullptr, job);
  }
  if (failed != kNone)
    return {firstNonFinite(pattern(), values) == kNone ? Outcome::Cause::BadPivot : Outcome::Cause::NotFinite, failed};
  setDoubtful(
      doubtfulAmong(decomposition().pivots(), examine(values, PivotSearch::Quick, *job.executorFor(seconds())).small));
  return {};
}

template <class Scalar>
bool DirectFactorizer<Scalar>::orderIsHopeless(const Values<Scalar>& values, const Job& job) {
  // An attempt in a storage that cannot pivot costs less than this test.
  if (!factor() || !decomposition().pivoting() || m_factor.hasSchurVariables()) return false;
  const auto executor = job.executorFor(seconds());
  const bool hasZero = std::find(values.diagonal.begin(), values.diagonal.end(), Scalar(0)) != values.diagonal.end();
  if (!hasZero && isDefinite(values.diagonal.data(), pattern().size(), m_problem.form, *executor)) return false;
  const Array<Index>& order = analysisSuitsOrder() ? decomposition().analysedOrder() : m_plainOrder.order;
  if (order.empty()) return false;
  const RowSizes<Real> sizes = m_equilibration.measure(pattern(), values, m_factor.rowSizes, *executor);
  return isPlainlyUnstable(pattern(), values, sizes, order);
}

template <class Scalar>
auto DirectFactorizer<Scalar>::tryInOrder(const Values<Scalar>& values, const Array<char>* marks, Experience last,
                                          const Job& job) -> Attempt {
  if (last != Experience::OrderSufficed && orderIsHopeless(values, job)) return Attempt::NotMade;
  if (!factor() || !analysisSuitsOrder()) analyze(job);
  if (computeInOrder(values, marks, job) != kNone) return Attempt::Unstable;

  const auto executor = job.executorFor(seconds());
  if (m_factor.isIndefinite() &&
      !decomposition().growthIsWithin({m_factor.rowSizes.data()}, mostGrowth<Scalar>(), *executor))
    return Attempt::Unstable;
  const bool revealsRank = job.settings.singular == Singular::Reveal;
  const PivotFindings found = examine(values, revealsRank ? PivotSearch::Thorough : PivotSearch::Quick, *executor);
  // Only pivoting can tell whether small pivots are zero. A semi-definite matrix may keep them either way.
  if (!found.small.empty() && (revealsRank || !found.isSemiDefinite)) return Attempt::Unstable;
  setDoubtful(doubtfulAmong(decomposition().pivots(), found.small));
  m_experience = Experience::OrderSufficed;
  return Attempt::Stands;
}

#define DAGCHOL_DEFINE(Scalar)                                                                                  \
  template bool DirectFactorizer<Scalar>::analysisSuitsOrder() const;                                           \
  template Outcome DirectFactorizer<Scalar>::neverPivot(const Values<Scalar>&, const Array<char>*, const Job&); \
  template DirectFactorizer<Scalar>::Attempt DirectFactorizer<Scalar>::tryInOrder(                              \
      const Values<Scalar>&, const Array<char>*, Experience, const Job&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
// The Factorizer's ways with threshold pivoting.
#include "engine/factorizer.h"
#include "factor/stability.h"
#include "rank/zero_pivots.h"

namespace dagchol {
namespace {

/// With a scaling or an order that was made for other values, delays may take this share of the factor's entries, or a
/// quarter more than they took last time. More spares analyses, and wastes more where the trial is given up.
constexpr double kTrialShare = 0.5;
constexpr double kTrialGrowth = 1.25;
/// So few entries take less time than any analysis.
constexpr Offset kTrialLeast = 1 << 14;
/// Under setAllowSingular a column is dropped at once if it is within this power of the rounding unit. Delayed to the
/// root, many such columns would make a large dense matrix.
constexpr double kNegligibleExponent = 0.8;

}  // namespace

template <class Scalar>
Outcome Factorizer<Scalar>::pivot(const Settings& settings, Offset mostWidenedEntries) {
  NodalFactor<Scalar>& factor = *plan->nodal;
  const auto executor = executorFor(plan->seconds(), settings);
  FactorizeRequest request;
  request.pivoting = true;
  request.mostWidenedEntries = mostWidenedEntries;
  request.negligible = settings.allowSingular ? std::pow(kEpsilon<Scalar>, kNegligibleExponent) : 0;
  ZeroPivots zeros;
  do {
    const Index failed = plan->factorize(m_scaled.values, request, settings, m_threads);
    if (failed != kNone) return {Outcome::Cause::Singular, failed};
    const Array<SmallPivot> small = smallPivots(settings.allowSingular ? PivotSearch::Thorough : PivotSearch::Quick,
                                                safeMargin<Scalar>(), *executor);
    const auto semiDefinite = [&](const FactoredPivots<Scalar>& pivots) { return isSemiDefinite(pivots, small, form); };
    if (small.empty() || (!settings.allowSingular && withPivots(*executor, semiDefinite))) {
      zeros = {{}, countDoubtful(small), false};
      break;
    }
    zeros = findZeroPivots(factor, pattern(), m_scaled.values, small,
                           settings.allowSingular ? ZerosWanted::All : ZerosWanted::Any, *executor);
  } while (zeros.droppedTooMuch && std::exchange(request.negligible, 0) > 0);

  if (!zeros.positions.empty() && !settings.allowSingular)
    return {Outcome::Cause::Singular, factor.order()[zeros.positions.front()]};
  dropPivots(factor, zeros.positions);
  readPivots(*executor);
  findings.doubtfulPivots = zeros.doubtful;
  if (findings.indefinite || !findings.free.empty() || settings.pivoting == Eigen::DagPivoting::Threshold)
    m_experience = Experience::HadToPivot;
  return {};
}

template <class Scalar>
std::optional<Outcome> Factorizer<Scalar>::pivotOnTrial(const Settings& settings) {
  const NodalFactor<Scalar>& factor = *plan->nodal;
  const double allowance = std::max(kTrialShare * static_cast<double>(factor.symbolic.offset.back()),
                                    factor.isComplete ? kTrialGrowth * static_cast<double>(factor.widenedEntries) : 0);
  try {
    const Outcome outcome = pivot(settings, static_cast<Offset>(allowance) + kTrialLeast);
    // Whether a matrix is singular is for the scaling that suits it to say.
    if (!outcome.failed()) return outcome;
  } catch (const TooManyDelays&) {
    // The caller starts afresh.
  }
  plan->nodal->isComplete = false;
  return std::nullopt;
}

template <class Scalar>
Outcome Factorizer<Scalar>::pivotAfresh(const Settings& settings) {
  findings = {};
  if (const Index column = firstNonFinite(pattern(), values); column != kNone)
    return {Outcome::Cause::NotFinite, column};
  m_equilibration = {};
  Matching matching = m_scaled.choose(pattern(), values, *executorFor(plan ? plan->seconds() : 0, settings));
  for (Index k = 0; k < sizeOf(constraints.schur) && matching.pairs > 0; ++k) {
    const Index partner = std::exchange(matching.partner[constraints.schur[k]], kNone);
    if (partner != kNone) matching.partner[partner] = kNone, --matching.pairs;
  }
  if (plan && plan->nodal) plan->nodal->releaseWidenedNodes();

  // A plan whose last factorization has failed gets no second trial.
  if (plan && plan->pairs > 0 && 2 * matching.pairs >= plan->pairs && plan->nodal->isComplete) {
    plan->nodal->widenedEntries = 0;
    if (const std::optional<Outcome> outcome = pivotOnTrial(settings)) return *outcome;
  }
  if (matching.pairs > 0 && !(plan && plan->isFixed())) {
    replan({EmptyDiagonals::Ignore, &matching.partner, true}, settings);
  } else if (!plan || !plan->nodal || plan->pairs > 0 || plan->emptyDiagonals == EmptyDiagonals::Last) {
    replan({EmptyDiagonals::Ignore, nullptr, true}, settings);
  }
  return pivot(settings, INT64_MAX);
}

#define DAGCHOL_DEFINE(Scalar)                                                       \
  template std::optional<Outcome> Factorizer<Scalar>::pivotOnTrial(const Settings&); \
  template Outcome Factorizer<Scalar>::pivotAfresh(const Settings&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol

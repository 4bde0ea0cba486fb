// SPDX-License-Identifier: MPL-2.0
// The DirectFactorizer's ways with threshold pivoting.
#include "direct/direct_factorizer.h"
#include "graph/large_vector.h"
#include "rank/exact_zeros.h"
#include "rank/stability.h"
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
/// Beneath a pivot that is only rounding error, L has quotients of such errors. Among so many pivots their products
/// would make a solution long. So those within kFaint rounding units lose their columns.
constexpr Index kManyZeros = 8;
constexpr double kFaint = 1e4;

template <class Scalar>
Array<Index> faintAmong(const Pivots<Scalar>& pivots, Array<Index> positions) {
  const auto isStrong = [&](Index k) {
    const Index first = pivots.endsPair(k) ? k - 1 : k;
    return magnitude(pivots.startsPair(first) ? pivots.subdiagonal[first] : pivots.diagonal[k]) >
           kFaint * kEpsilon<Scalar>;
  };
  positions.erase(std::remove_if(positions.begin(), positions.end(), isStrong), positions.end());
  return positions;
}

}  // namespace

template <class Scalar>
Outcome DirectFactorizer<Scalar>::pivot(Offset mostWidenedEntries, const Job& job) {
  PivotingDecomposition<Scalar>& factored = *decomposition().pivoting();
  const Values<Scalar>& values = m_scaled.values;
  const Singular singular = job.settings.singular;
  const bool revealsRank = singular == Singular::Reveal;
  const auto executor = job.executorFor(seconds());
  m_factor.scale = m_scaled.scale;
  m_factor.rowSizes = {};
  FactorizeRequest request;
  request.pivoting = true;
  request.takesZeroPivots = singular != Singular::Refuse;
  request.mostWidenedEntries = mostWidenedEntries;
  request.negligible = revealsRank ? std::pow(kEpsilon<Scalar>, kNegligibleExponent) : 0;
  ZeroPivots zeros;
  do {
    m_widenedEntries.reset();
    const Index failed = factored.factorize(values, request, job);
    if (failed != kNone) return {Outcome::Cause::Singular, failed};
    m_widenedEntries = factored.storedEntries() - factored.layout.predicted.storedEntries;
    readPivots(*executor);
    const PivotFindings found = examine(values, revealsRank ? PivotSearch::Thorough : PivotSearch::Quick, *executor);
    if (found.small.empty() || (!revealsRank && found.isSemiDefinite)) {
      zeros = {{}, doubtfulAmong(factored.pivots(), found.small), false};
      break;
    }
    // Most matrices have no zero, and the search for one shows that sooner than the search for all.
    if (!revealsRank) zeros = findZeroPivots(factored, values, found.small, ZerosWanted::Any, *executor);
    if (singular == Singular::Refuse && !zeros.positions.empty())
      return {Outcome::Cause::Singular, factored.pivotOrder()[zeros.positions.front()]};
    if (revealsRank || !zeros.positions.empty())
      zeros = findZeroPivots(factored, values, found.small, ZerosWanted::All, *executor);
  } while (zeros.droppedTooMuch && std::exchange(request.negligible, 0) > 0);

  if (revealsRank && !zeros.positions.empty()) {
    factored.replacePivots(zeros.positions, 0);
    readPivots(*executor);
  } else if (!revealsRank && !m_factor.findings.free.empty()) {
    if (const Outcome outcome = keepZeroPivots(*executor); outcome.failed()) return outcome;
  }
  if (!revealsRank && sizeOf(zeros.positions) >= kManyZeros)
    makeRoundingErrors(faintAmong(factored.pivots(), zeros.positions), *executor);
  setDoubtful(zeros.doubtful);
  m_zeroPivots = sizeOf(zeros.positions);
  if (m_factor.isIndefinite() || !m_factor.findings.free.empty() ||
      job.settings.pivoting == Eigen::DagPivoting::Threshold)
    m_experience = Experience::HadToPivot;
  return {};
}

// A pivot that is zero by the luck of rounding becomes the rounding error that it might as well have been.
template <class Scalar>
Outcome DirectFactorizer<Scalar>::keepZeroPivots(const Executor& executor) {
  const Pivots<Scalar> pivots = decomposition().pivots();
  const Array<Index> zeros = indicesWhere(pivots.count, ForkJoin(), [&](Index k) { return pivots.isZero(k); });
  if (const Index position = findInevitableZero(decomposition(), m_scaled.values, zeros, executor); position != kNone)
    return {Outcome::Cause::Singular, decomposition().pivotOrder()[position]};
  makeRoundingErrors(zeros, executor);
  return {};
}

// With the sign of the first pivot, a semi-definite factor stays one.
template <class Scalar>
void DirectFactorizer<Scalar>::makeRoundingErrors(const Array<Index>& positions, const Executor& executor) {
  const Real size = std::real(decomposition().pivots().diagonal[0]) < 0 ? -kEpsilon<Scalar> : kEpsilon<Scalar>;
  decomposition().pivoting()->replacePivots(positions, size);
  readPivots(executor);
}

template <class Scalar>
std::optional<Outcome> DirectFactorizer<Scalar>::pivotWithFewDelays(const Job& job) {
  const double allowance = std::max(kTrialShare * static_cast<double>(decomposition().layout.predicted.storedEntries),
                                    kTrialGrowth * static_cast<double>(m_widenedEntries.value_or(0)));
  try {
    return pivot(static_cast<Offset>(allowance) + kTrialLeast, job);
  } catch (const TooManyDelays&) {
    return std::nullopt;
  }
}

template <class Scalar>
std::optional<Outcome> DirectFactorizer<Scalar>::pivotOnTrial(const Job& job) {
  const Index zerosBefore = m_zeroPivots;
  const std::optional<Outcome> outcome = pivotWithFewDelays(job);
  // Whether a matrix has become singular is for the scaling that suits it to say.
  const bool hasNewZeros = job.settings.singular == Singular::Keep && m_zeroPivots > zerosBefore;
  if (outcome && !outcome->failed() && !hasNewZeros) return outcome;
  m_experience = Experience::Nothing;
  m_widenedEntries.reset();
  return std::nullopt;
}

template <class Scalar>
Outcome DirectFactorizer<Scalar>::pivotAfresh(const Values<Scalar>& values, Attempt attempt, const Job& job) {
  m_factor.findings = {};
  if (const Index column = firstNonFinite(pattern(), values); column != kNone)
    return {Outcome::Cause::NotFinite, column};
  m_equilibration = {};
  Matching matching = m_scaled.choose(pattern(), values, *job.executorFor(seconds()), m_scalingStart);
  for (const Index variable : m_problem.constraints->schur) {
    const Index partner = matching.pairs > 0 ? std::exchange(matching.partner[variable], kNone) : kNone;
    if (partner != kNone) matching.partner[partner] = kNone, --matching.pairs;
  }
  const bool canPivot = factor() && decomposition().pivoting();
  if (canPivot) decomposition().pivoting()->releaseDelays();

  // An order whose last factorization has failed gets no second trial.
  if (canPivot && origin().pairs > 0 && 2 * matching.pairs >= origin().pairs && m_widenedEntries) {
    m_widenedEntries = 0;
    if (const std::optional<Outcome> outcome = pivotOnTrial(job)) return *outcome;
  }
  // An order that has nearly done without pivoting delays little, whereas pairs can double every separator.
  if (attempt == Attempt::Unstable && canPivot && matching.pairs > 0 && !origin().fixed &&
      origin().emptyDiagonals != EmptyDiagonals::Last) {
    m_widenedEntries = 0;
    if (const std::optional<Outcome> outcome = pivotWithFewDelays(job)) return *outcome;
  }
  if (matching.pairs > 0 && !(factor() && origin().fixed)) {
    replan({EmptyDiagonals::Ignore, &matching.partner, true}, job);
  } else if (!canPivot || origin().pairs > 0 || origin().emptyDiagonals == EmptyDiagonals::Last) {
    replan({EmptyDiagonals::Ignore, nullptr, true}, job);
  }
  return pivot(INT64_MAX, job);
}

#define DAGCHOL_DEFINE(Scalar)                                                        \
  template std::optional<Outcome> DirectFactorizer<Scalar>::pivotOnTrial(const Job&); \
  template Outcome DirectFactorizer<Scalar>::pivotAfresh(const Values<Scalar>&, Attempt, const Job&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol

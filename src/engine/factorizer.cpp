// SPDX-License-Identifier: MPL-2.0
#include "engine/factorizer.h"

#include <string_view>

#include "factor/stability.h"

namespace dagchol {
namespace {

/// A matching is made again when new values delay this share of the columns, beyond twice what the old ones did.
constexpr double kStaleDelayShare = 0.1;
/// On a large surface mesh the ordering's freed memory is a third of the peak, and the factor cannot reuse it. It is
/// given back only where there are this many unknowns and fewer than this many entries for each, since the next
/// analysis pays to fault it in again.
constexpr Index kManyUnknowns = 200'000;
constexpr Offset kThinFactor = 150;

template <class Scalar>
std::size_t digestOf(const Values<Scalar>& values) {
  const auto of = [](const std::vector<Scalar>& numbers) {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Scalar)});
  };
  return of(values.diagonal) ^ (of(values.offDiagonal) << 1);
}

}  // namespace

template <class Scalar>
void Factorizer<Scalar>::reset() {
  plan.reset();
  statistics = {};
  m_mustPivot = false;
  m_keepElements = false;
  m_matchedScale.clear();
}

template <class Scalar>
void Factorizer<Scalar>::replan(const OrderStrategy& strategy, const Settings& settings) {
  ++structureVersion;
  plan.emplace(pattern, form, constraints, strategy, settings, m_threads);
  statistics = plan->statistics;
  if (pattern.size() > kManyUnknowns && statistics.storedEntries < kThinFactor * pattern.size()) releaseFreeHeap();
}

template <class Scalar>
void Factorizer<Scalar>::analyze(const Settings& settings) {
  const bool pivoting = form.withDiagonal && settings.pivoting == Eigen::DagPivoting::Threshold;
  m_matchedScale.clear();
  const EmptyDiagonals postponed = settings.pivoting == Eigen::DagPivoting::None ? EmptyDiagonals::AfterNeighbours
                                                                                 : EmptyDiagonals::AfterNeighboursIfAny;
  replan({form.withDiagonal && !pivoting ? postponed : EmptyDiagonals::Ignore, nullptr, pivoting}, settings);
}

template <class Scalar>
Index Factorizer<Scalar>::attempt(const Values<Scalar>& numbers, FactorizeRequest request, const Settings& settings) {
  const Eigen::DagOptions& options = settings.options;
  if (!request.changed && (options.memoryLimit > 0 || statistics.tasks == 0)) {
    checkMemory(static_cast<double>(plan->statistics.bytesNeeded), options.memoryLimit);
  }
  Progress progress(options, Eigen::DagPhase::Factorization);
  progress.report(0);
  const auto executor = m_threads.executorFor(plan->seconds(), settings);
  statistics = plan->statistics;
  statistics.threads = plan->columns ? 1 : executor->threads();
  statistics.partitions = plan->columns ? 1 : executor->partitions();
  Index failed = kNone;
  if (plan->columns) {
    const auto work = [&] { failed = plan->columns->factorize(numbers, request.changed, progress); };
    if (options.trace) {
      Monitor monitor(progress, true, 1);
      monitor.watch(TaskKind::Subtree, 0, 0, 0, work);
      m_trace = monitor.trace();
    } else {
      work();
    }
    if (failed != kNone) failed = plan->order()[failed];
    statistics.nodesFactorized = plan->columns->rowsComputed;
    statistics.tasks = 1;
    statistics.kernels = "columns";
  } else {
    NodalFactor<Scalar>& factor = *plan->nodal;
    if (request.pivoting != factor.pivoted || factor.reordered) ++structureVersion;
    request.pivotThreshold = options.pivotThreshold;
    request.allowSingular = settings.allowSingular;
    request.memoryLimit = options.memoryLimit;
    request.keepElements = m_keepElements && !request.pivoting;
    Monitor monitor(progress, options.trace, executor->threads());
    const FactorizeResult result = dagchol::factorize(factor, numbers, plan->workspace, request, *executor, monitor);
    failed = result.failedColumn;
    if (factor.reordered) ++structureVersion;
    if (failed == kNone) plan->numberRows();
    m_trace = monitor.trace();
    statistics.nodesFactorized = result.nodesComputed;
    statistics.tasks = sizeOf(factor.symbolic.subtrees.list) + factor.symbolic.dag.blocks();
    statistics.kernels = factor.kernels.name();
    statistics.pivoted = request.pivoting;
    statistics.delayedPivots = factor.delays;
    statistics.storedEntries += factor.widenedEntries;
    statistics.bytesNeeded += factor.widenedEntries * static_cast<Offset>(sizeof(Scalar));
  }
  if (options.trace) {
    statistics.trace = m_trace.data();
    statistics.traceSize = m_trace.size();
  }
  if (failed == kNone) progress.report(1);
  return failed;
}

template <class Scalar>
Index Factorizer<Scalar>::factorizeInOrder(const Settings& settings, const std::vector<char>* changed) {
  const auto lacksDiagonal = [&] { return std::count(pattern.hasDiagonal.begin(), pattern.hasDiagonal.end(), 0) > 0; };
  // A plan that was made for pivoting may meet zero pivots.
  const bool forPivoting = plan && form.withDiagonal && plan->emptyDiagonals == EmptyDiagonals::Ignore;
  if (!plan || (forPivoting && !plan->isFixed() && (plan->paired || lacksDiagonal()))) {
    analyze(settings);
    changed = nullptr;
  }
  FactorizeRequest request;
  request.flush = plan->nodal && mayFlush(values);
  request.changed = statistics.pivoted || request.flush != m_flushed ? nullptr : changed;
  m_flushed = request.flush;
  const Index failed = attempt(values, request, settings);

  const bool lastResort = failed != kNone && settings.pivoting == Eigen::DagPivoting::None && !plan->isFixed() &&
                          form.withDiagonal && plan->emptyDiagonals != EmptyDiagonals::Last &&
                          !pattern.hasDiagonal[failed];
  if (!lastResort) return failed;
  replan({EmptyDiagonals::Last, nullptr, false}, settings);
  request.flush = false;
  request.changed = nullptr;
  return attempt(values, request, settings);
}

template <class Scalar>
bool Factorizer<Scalar>::isWorthAnAttempt() const {
  // Looked into once, and only where the diagonal shows that the matrix is not definite.
  if (!plan || plan->columns || statistics.tasks > 0 || !constraints.schur.empty()) return true;
  const bool hasZero = std::count(values.diagonal.begin(), values.diagonal.end(), Scalar(0)) > 0;
  return (!hasZero && isDefinite(values.diagonal, pattern.size(), form)) ||
         !isPlainlyUnstable(pattern, values, plan->order());
}

template <class Scalar>
bool Factorizer<Scalar>::canKeep(const Settings& settings) {
  const std::vector<Scalar>& pivots = plan->columns ? plan->columns->pivots : plan->nodal->diagonal.pivots;
  const Index count = pattern.size() - sizeOf(constraints.schur);
  indefinite = !isDefinite(pivots, count, form);
  if (settings.pivoting == Eigen::DagPivoting::None) return true;
  if (settings.allowSingular) {
    // Only pivoting can tell the rank. A pivot that is left over from cancellation asks for it.
    const std::vector<Index>& order = plan->columns ? plan->order() : plan->nodal->order();
    const auto suspect = std::sqrt(kEpsilon<Scalar>);
    for (Index k = 0; k < count; ++k) {
      if (magnitude(pivots[k]) <= suspect * magnitude(values.diagonal[order[k]])) return false;
    }
    if (indefinite) return false;
  }
  return !indefinite || growthIsWithin(mostGrowth<Scalar>(), settings);
}

template <class Scalar>
bool Factorizer<Scalar>::isFitToInvert(const Settings& settings) const {
  if (!indefinite || statistics.pivoted || settings.pivoting == Eigen::DagPivoting::None) return true;
  return !form.withDiagonal || growthIsWithin(std::sqrt(mostGrowth<Scalar>()), settings);
}

template <class Scalar>
bool Factorizer<Scalar>::growthIsWithin(double growth, const Settings& settings) const {
  const auto executor = m_threads.executorFor(plan->seconds(), settings);
  return plan->columns ? isStable(*plan->columns, pattern, values, growth, *executor)
                       : isStable(*plan->nodal, pattern, values, growth, *executor);
}

template <class Scalar>
Index Factorizer<Scalar>::firstNonFinite() const {
  const auto finite = [](const std::vector<Scalar>& numbers) {
    int all = 1;
    for (const Scalar value : numbers) all &= magnitude(value) <= std::numeric_limits<RealOf<Scalar>>::max();
    return all != 0;
  };
  if (finite(values.diagonal) && finite(values.offDiagonal)) return kNone;
  for (Index col = 0; col < pattern.size(); ++col) {
    const auto first = values.offDiagonal.begin();
    if (!isFinite(values.diagonal[col]) ||
        !std::all_of(first + pattern.start[col], first + pattern.start[col + 1], isFinite<Scalar>)) {
      return col;
    }
  }
  return kNone;
}

template <class Scalar>
void Factorizer<Scalar>::match(const Settings& settings) {
  m_matchedScale.clear();
  Matching matching = matchUnknowns(pattern, magnitudesOf(values));
  for (const Index unknown : constraints.schur) {
    const Index partner = std::exchange(matching.partner[unknown], kNone);
    if (partner != kNone) matching.partner[partner] = kNone;
  }
  if (matching.pairs > 0 && !(plan && plan->isFixed()))
    replan({EmptyDiagonals::Ignore, &matching.partner, true}, settings);
  m_matchedDigest = digestOf(values);
  m_matchedDelays = kNone;
  m_matchedScale = std::move(matching.scale);
}

template <class Scalar>
Index Factorizer<Scalar>::factorizeWithPivoting(const Settings& settings) {
  if (!plan) m_matchedScale.clear();
  const auto executor = m_threads.executorFor(plan ? plan->seconds() : 0, settings);
  if (!m_matchedScale.empty() || !m_scaled.scaleByDiagonal(pattern, values, *executor)) {
    if (const Index failed = firstNonFinite(); failed != kNone) return failed;
    if (m_matchedScale.empty()) match(settings);
  }
  if (!plan || !plan->nodal) replan({EmptyDiagonals::Ignore, nullptr, true}, settings);
  FactorizeRequest request;
  request.pivoting = true;
  for (;;) {
    if (!m_matchedScale.empty()) m_scaled.equilibrate(pattern, values, m_matchedScale);
    const Index failed = attempt(m_scaled.values, request, settings);
    if (failed != kNone) return failed;
    if (m_matchedScale.empty()) break;
    if (m_matchedDelays == kNone) m_matchedDelays = statistics.delayedPivots;
    // Done within this call, so that the same values give the same bits next time.
    const bool stale =
        static_cast<double>(statistics.delayedPivots - 2 * m_matchedDelays) > kStaleDelayShare * pattern.size();
    if (!stale || digestOf(values) == m_matchedDigest) break;
    match(settings);
  }
  const Diagonal<Scalar>& diagonal = plan->nodal->diagonal;
  statistics.twoByTwoPivots = std::count_if(diagonal.subdiagonal.begin(), diagonal.subdiagonal.end(),
                                            [](Scalar value) { return value != Scalar(0); });
  indefinite =
      statistics.twoByTwoPivots > 0 || !isDefinite(diagonal.pivots, pattern.size() - sizeOf(constraints.schur), form);
  return kNone;
}

template <class Scalar>
Index Factorizer<Scalar>::factorize(const Settings& settings, const std::vector<char>* changed, bool expectChanges) {
  using Eigen::DagPivoting;
  m_keepElements |= expectChanges;
  m_norm.store(-1, std::memory_order_relaxed);
  indefinite = !form.hermitian;
  const DagPivoting pivoting = form.withDiagonal && pattern.size() > 0 ? settings.pivoting : DagPivoting::None;
  if (pivoting == DagPivoting::None || (pivoting == DagPivoting::Auto && !m_mustPivot && isWorthAnAttempt())) {
    const Index failed = factorizeInOrder(settings, changed);
    if (!form.withDiagonal || (failed == kNone && canKeep(settings)) || pivoting == DagPivoting::None) return failed;
  }
  const Index failed = factorizeWithPivoting(settings);
  // A matrix that pivoting cannot help either says nothing about the next one.
  m_mustPivot |= pivoting == DagPivoting::Auto && failed == kNone;
  return failed;
}

DAGCHOL_INSTANTIATE(Factorizer);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#include "distributed/spread_system.h"

#include "factor/outcome.h"
#include "rank/acceptance.h"
#include "rank/stability.h"
#include "solve/factor_check.h"

namespace dagchol::distributed {
namespace {

constexpr const char* kNeedsPivoting =
    "a pivot is zero or too small: the matrix is singular, or needs delayed pivots, which cannot cross ranks; "
    "DagLDLT on one machine has them";
constexpr const char* kNearlySingular =
    "the matrix is singular to working precision; DagLDLT on one machine can solve it with setAllowSingular";

template <class Scalar>
PivotSummary summarize(const Array<Scalar>& pivots, Form form) {
  PivotSummary summary;
  for (const Scalar pivot : pivots) {
    summary.logAbsDeterminant +=
        std::log(std::abs(static_cast<double>(std::real(pivot)))) * (form.withDiagonal ? 1 : 2);
    ++(std::real(pivot) < 0 ? summary.inertia.negative : summary.inertia.positive);
  }
  return summary;
}

}  // namespace

template <class Scalar>
SpreadSystem<Scalar>::SpreadSystem(const Communicator& ranks, Pattern whole, Form form, const Settings& settings)
    : m_ranks(ranks),
      m_pattern(std::make_shared<const Pattern>(std::move(whole))),
      m_form(form),
      m_layout(settings),
      m_inOrder(ranks, m_pattern, form, nullptr, settings) {
  m_layout.options.progress = nullptr;
  statistics = m_inOrder.statistics;
}

template <class Scalar>
Refusal SpreadSystem<Scalar>::factorize(const Settings& settings) {
  m_rotation.reset();
  m_doubtful.clear();
  if (m_paired) m_paired->release();
  statistics = m_inOrder.statistics;
  if (const Index column = firstNonFinite(pattern(), values); column != kNone)
    return {column, Outcome{Outcome::Cause::NotFinite}.inWords(m_form)};
  const RankWorkers workers(m_ranks, settings.threads);
  const Refusal refusal = attemptInOrder(workers, settings);
  return refusal.cause && m_form.withDiagonal ? attemptInPairs(workers, settings) : refusal;
}

template <class Scalar>
Refusal SpreadSystem<Scalar>::attemptInOrder(const RankWorkers& workers, const Settings& settings) {
  const Index failed = m_inOrder.factorize(values, workers, settings);
  statistics = m_inOrder.statistics;
  if (failed != kNone)
    return {failed, m_form.withDiagonal ? kNeedsPivoting : Outcome{Outcome::Cause::BadPivot}.inWords(m_form)};
  summary = summarize(m_inOrder.pivots(), m_form);
  m_sizes = RowSizes<RealOf<Scalar>>::ofDefinite(values);
  m_indefinite = !isSemiDefinite(workers);
  return m_indefinite ? check(m_inOrder, workers) : Refusal();
}

template <class Scalar>
bool SpreadSystem<Scalar>::isSemiDefinite(const RankWorkers& workers) {
  const Array<Scalar>& pivots = m_inOrder.pivots();
  const bool oneSign = summary.inertia.negative == 0 || summary.inertia.positive == 0;
  // No pivot of a semi-definite matrix exceeds its diagonal entry, or has the other sign unless it is tiny.
  for (Index k = 0; !oneSign && k < sizeOf(pivots); ++k) {
    if (!(magnitude(pivots[k]) <= 2 * m_sizes[m_inOrder.order()[k]])) return false;
  }
  const auto forward = [&](Array<Scalar>& y) { m_inOrder.solveForward(y, workers); };
  const FactoredPivots<Scalar> factored{
      {pivots.data(), nullptr, sizeOf(pivots), !m_form.withDiagonal}, m_inOrder.order(), forward};
  const PivotFindings found =
      examinePivots(factored, m_sizes, !oneSign, m_form, PivotSearch::Quick, Executor::serial());
  if (!found.isSemiDefinite) return false;
  m_doubtful = doubtfulAmong<Scalar>(factored, found.small);
  statistics.doubtfulPivots = sizeOf(m_doubtful);
  return true;
}

template <class Scalar>
Refusal SpreadSystem<Scalar>::attemptInPairs(const RankWorkers& workers, const Settings& settings) {
  m_inOrder.release();
  const PairRotation<Scalar>& rotation = m_rotation.emplace(pattern(), values);
  if (!m_paired || m_partner != rotation.partner) {
    m_paired.reset();
    m_partner = rotation.partner;
    m_paired.emplace(m_ranks, rotation.pattern, m_form, &m_partner, m_layout);
  }
  statistics = m_paired->statistics;
  const Index failed = m_paired->factorize(rotation.values, workers, settings);
  statistics = m_paired->statistics;
  statistics.pivoted = rotation.pairs > 0;
  statistics.twoByTwoPivots = rotation.pairs;
  if (failed != kNone) return {failed, kNeedsPivoting};
  summary = summarize(m_paired->pivots(), m_form);
  summary.logAbsDeterminant -= 2 * rotation.logDeterminant;
  m_indefinite = true;
  return check(*m_paired, workers);
}

template <class Scalar>
template <class Use>
auto SpreadSystem<Scalar>::withSystem(const RankWorkers& workers, const Use& use) {
  const auto once = [&](Columns<const Scalar> b, Columns<Scalar> x) { substitute(b, x, workers); };
  const auto scaleOf = [this](Index unknown) -> double {
    return m_rotation ? m_rotation->scale[unknown] : 1 / std::sqrt(m_sizes[unknown]);
  };
  return use(System<Scalar>{{pattern(), values, true}, once, scaleOf});
}

template <class Scalar>
Refusal SpreadSystem<Scalar>::check(const SpreadPlan<Scalar>& plan, const RankWorkers& workers) {
  if (!m_rotation) m_sizes = Equilibration<Scalar>().measure(pattern(), values, m_measuredSizes, Executor::serial());
  const Fitness fitness = withSystem(workers, checkFactor<Scalar>);
  if (fitness == Fitness::Sound) return {};
  // The smallest pivot is the likeliest cause. A rotated matrix is scaled already.
  const auto sizeAt = [&](Index k) {
    return magnitude(plan.pivots()[k]) / (m_rotation ? 1 : m_sizes[plan.order()[k]]);
  };
  Index weakest = 0;
  for (Index k = 1; k < pattern().size(); ++k) weakest = sizeAt(k) < sizeAt(weakest) ? k : weakest;
  return {plan.order()[weakest], fitness == Fitness::Unstable ? kNeedsPivoting : kNearlySingular};
}

template <class Scalar>
void SpreadSystem<Scalar>::substitute(Columns<const Scalar> b, Columns<Scalar> x, const RankWorkers& workers) {
  if (!m_rotation) return m_inOrder.solve(b, x, workers);
  for (Offset r = 0; b.data != x.data && r < b.count; ++r) std::copy_n(b.column(r), pattern().size(), x.column(r));
  m_rotation->toRotated(x);
  m_paired->solve({x.data, x.stride, x.count}, x, workers);
  m_rotation->fromRotated(x);
}

template <class Scalar>
SolveResult SpreadSystem<Scalar>::solve(Columns<Scalar> x, bool wantsReport, const Settings& settings) {
  const RankWorkers workers(m_ranks, settings.threads);
  Array<Index> unknowns = m_doubtful;
  for (Index& unknown : unknowns) unknown = m_inOrder.order()[unknown];
  const auto pinned = [&](Columns<const Scalar> from, Columns<Scalar> to) {
    m_inOrder.solvePinned(m_doubtful, from, to, workers);
  };
  const SolveCare care(settings.options, m_indefinite, !unknowns.empty(), wantsReport);
  return withSystem(workers, [&](const System<Scalar>& system) {
    return solveChecked<Scalar>(system, {unknowns, pinned}, care, {x.data, x.stride, x.count}, x, m_memory,
                                Executor::serial());
  });
}

DAGCHOL_INSTANTIATE(SpreadSystem);

}  // namespace dagchol::distributed

// SPDX-License-Identifier: MPL-2.0
#include "engine/factors.h"

#include "engine/input.h"
#include "support/on_exit.h"

namespace dagchol {

template <class Scalar>
void Factors<Scalar>::invalidate() {
  m_second.factor.reset();
  m_second.mainIsAccurate.reset();
}

template <class Scalar>
void Factors<Scalar>::dropSingle() {
  if (single) m_ordersElsewhere += single->factorizer.structureVersion() + 1;
  single.reset();
}

template <class Scalar>
void Factors<Scalar>::reset() {
  dropSingle();
  matrix().reset();
  main.shown = {};
  updates.clear();
  m_needsDouble = false;
}

template <class Scalar>
void Factors<Scalar>::retire() {
  if (single) single->factorizer.retire();
  matrix().retire();
  main.shown = {};
  updates.clear();
}

template <class Scalar>
void Factors<Scalar>::choosePrecision(const Settings& settings) {
  const bool wanted = settings.options.mixedPrecision && !std::is_same_v<Scalar, SingleOf<Scalar>> && !m_needsDouble &&
                      matrix().constraints.schur.empty() && matrix().pattern().size() > 0;
  if (!wanted) return dropSingle();
  if (!single) {
    matrix().reset();
    single.emplace(matrix().form);
  }
  if (!single->factorizer.plan) single->follow(matrix());
}

template <class Scalar>
void Factors<Scalar>::analyze(const Settings& settings) {
  choosePrecision(settings);
  single ? single->factorizer.analyze(settings) : matrix().analyze(settings);
}

template <class Scalar>
Outcome Factors<Scalar>::factorize(const Settings& settings, Changes changes) {
  updates.clear();
  m_ordersElsewhere += !main.shown.pairs.empty();
  main.shown = {};
  choosePrecision(settings);
  if (single && !single->factorize(matrix().values, settings)) dropSingle();
  if (!single) {
    Outcome outcome = matrix().factorize(settings, changes);
    if (!outcome.failed()) outcome = matrix().checkSchurComplement();
    if (outcome.failed()) return outcome;
    // A matrix that fails in double precision too says nothing about the next one.
    m_needsDouble = settings.options.mixedPrecision;
  }
  finish(settings);
  return {};
}

template <class Scalar>
void Factors<Scalar>::finish(const Settings& settings) {
  pivoting = settings.pivoting;
  allowSingular = settings.allowSingular;
  m_updatesChangeInertia = updates.changesInertia();
  if (single || matrix().findings.twoByTwoPivots == 0) return;
  main.shown = ShownOrder<Scalar>(matrix(), settings);
  ++m_ordersElsewhere;
}

template <class Scalar>
Outcome Factors<Scalar>::rankUpdate(typename RankUpdates<Scalar>::Call call, bool finished, const Settings& settings,
                                    SolveMemory<Scalar>& memory) {
  if (updates.add(matrix(), finished && !single, std::move(call), settings, memory)) {
    m_updatesChangeInertia = updates.changesInertia();
    return {};
  }
  std::shared_ptr<const Pattern> pattern = matrix().sharedPattern;
  updates.modification.applyTo(pattern, matrix().values);
  if (pattern != matrix().sharedPattern) {
    // The old pattern is still in place, but no longer goes with the values.
    const OnExit replace([&] { matrix().sharedPattern = pattern; });
    retire();
  }
  if (!order()) analyze(settings);
  return factorize(settings, {});
}

template <class Scalar>
bool Factors<Scalar>::isIndefinite() const {
  if (single) return single->factorizer.findings.indefinite;
  return matrix().findings.indefinite || (!updates.empty() && m_updatesChangeInertia);
}

template <class Scalar>
bool Factors<Scalar>::orderIsFinal() const {
  if (mainIsExplicit() || !matrix().form.withDiagonal || pivoting == Eigen::DagPivoting::None) return true;
  return pivoting == Eigen::DagPivoting::Auto && !allowSingular && !isIndefinite();
}

template <class Scalar>
const Array<Index>* Factors<Scalar>::order() const {
  if (single) return single->factorizer.plan ? &single->factorizer.plan->order() : nullptr;
  return matrix().plan ? &main.order() : nullptr;
}

template <class Scalar>
double Factors<Scalar>::seconds() const {
  if (single) return single->factorizer.plan ? single->factorizer.plan->seconds() : 0;
  return matrix().plan ? matrix().plan->seconds() : 0;
}

template <class Scalar>
Offset Factors<Scalar>::orderVersion() const {
  return m_ordersElsewhere + matrix().structureVersion() + (single ? single->factorizer.structureVersion() : 0);
}

template <class Scalar>
Eigen::DagStatistics Factors<Scalar>::statistics() const {
  Eigen::DagStatistics result = single ? single->factorizer.statistics() : matrix().statistics();
  result.singlePrecision = single.has_value();
  if (single) {
    const Pattern& pattern = matrix().pattern();
    result.bytesNeeded += (Offset{2} * pattern.size() + pattern.entries()) * Offset{sizeof(Scalar)};
  }
  if (updates.empty()) return result;
  for (const auto& call : updates.calls) result.updatedColumns += call.w.count();
  result.bytesNeeded += updates.productForm.entries() * Offset{3 * sizeof(Scalar)};
  return result;
}

template <class Scalar>
Settings Factors<Scalar>::settingsOfSecond(const Settings& present) const {
  Settings settings = present;
  try {
    checkSettings(settings);
  } catch (const BadInput&) {
    // The next factorization reports it.
    settings.options = {};
    settings.threads = 1;
  }
  settings.options.trace = false;
  settings.pivoting = pivoting;
  settings.allowSingular = allowSingular;
  return settings;
}

template <class Scalar>
void Factors<Scalar>::makeSecond(const Settings& settings) const {
  std::unique_ptr<ShownFactor<Scalar>> second(new ShownFactor<Scalar>{Factorizer<Scalar>(matrix().form), {}});
  Factorizer<Scalar>& factorizer = second->factorizer;
  factorizer.sharedPattern = matrix().sharedPattern;
  factorizer.values = matrix().values;
  updates.modification.applyTo(factorizer.sharedPattern, factorizer.values);
  factorizer.constraints = {*order(), {}, true};
  m_second.succeeded = !factorizer.factorize(settings).failed();
  if (m_second.succeeded && !factorizer.isFitToInvert(settings)) {
    Settings strict = settings;
    strict.pivoting = Eigen::DagPivoting::Threshold;
    m_second.succeeded = !factorizer.factorize(strict).failed();
  }
  if (m_second.succeeded) second->shown = ShownOrder<Scalar>(factorizer, settings);
  m_second.factor = std::move(second);
}

template <class Scalar>
const ShownFactor<Scalar>* Factors<Scalar>::factorFor(Need need, const Settings& present) const {
  const bool isWhole = mainIsExplicit() && matrix().constraints.schur.empty();
  if (need == Need::Explicit ? mainIsExplicit() : isWhole && need == Need::Whole) return &main;
  const Settings settings = settingsOfSecond(present);
  const std::lock_guard<std::mutex> lock(m_second.mutex);
  if (isWhole && (matrix().plan->nodal || need == Need::Accurate)) {
    if (!m_second.mainIsAccurate) m_second.mainIsAccurate = matrix().isFitToInvert(settings);
    if (*m_second.mainIsAccurate) return &main;
  }
  try {
    if (!m_second.factor) makeSecond(settings);
  } catch (const Cancelled&) {
    return nullptr;
  }
  return m_second.succeeded ? m_second.factor.get() : nullptr;
}

DAGCHOL_INSTANTIATE(Factors);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#include "policy/policy.h"

#include "support/on_exit.h"
#include "support/test_hooks.h"

namespace dagchol {

template <class Scalar>
Policy<Scalar>::Policy(const Policy& other)
    : m_form(other.m_form),
      m_constraints(other.m_constraints),
      m_kind(other.m_kind),
      m_factorizer(other.m_factorizer),
      m_inherited(other.m_inherited),
      m_updated(other.m_updated),
      m_bordered(other.m_bordered),
      m_rules(other.m_rules),
      m_excluded(other.m_excluded),
      m_roughAttempts(other.m_roughAttempts) {
  if (other.m_base) findBase();
  if (m_updated) m_updated->setBase(*m_base);
}

template <class Scalar>
void Policy<Scalar>::findBase() {
  m_base = m_kind == Kind::Direct ? static_cast<const DirectFactor<Scalar>*>(m_factorizer->factor()) : nullptr;
}

template <class Scalar>
const Factor<Scalar>* Policy<Scalar>::factor() const {
  DAGCHOL_ASSERT(!m_updated || m_base);
  if (m_bordered) return m_bordered.get();
  if (m_updated) return &*m_updated;
  return m_factorizer ? m_factorizer->factor() : nullptr;
}

template <class Scalar>
bool Policy<Scalar>::orderIsFinal() const {
  if (direct() || !m_form.withDiagonal || m_rules.pivoting == Eigen::DagPivoting::None) return true;
  return m_rules.pivoting == Eigen::DagPivoting::Auto && m_rules.singular != Singular::Reveal &&
         !factor()->isIndefinite();
}

template <class Scalar>
void Policy<Scalar>::dropFactor() {
  m_updated.reset();
  m_bordered.reset();
  m_base = nullptr;
}

template <class Scalar>
void Policy<Scalar>::forget(bool keepsOrder) {
  dropFactor();
  m_inherited = {};
  const Cloned<Factorizer<Scalar>> retired = std::move(m_factorizer);
  if (retired && keepsOrder) m_inherited = retired->retire();
}

template <class Scalar>
bool Policy<Scalar>::isOn(const Pattern& pattern) const {
  if (!m_factorizer) return false;
  const Pattern& own = *m_factorizer->problem().pattern;
  return &own == &pattern ||
         (own.start == pattern.start && own.row == pattern.row && own.hasDiagonal == pattern.hasDiagonal);
}

template <class Scalar>
void Policy<Scalar>::use(Kind kind, const std::shared_ptr<const Pattern>& pattern) {
  if (m_kind == kind && isOn(*pattern)) return;
  // Another precision has other costs, so on the same pattern it orders afresh.
  if (m_factorizer) forget(m_factorizer->problem().pattern != pattern);
  m_factorizer = makeFactorizer<Scalar>(kind, problemOf(pattern), std::exchange(m_inherited, {}));
  m_kind = kind;
}

template <class Scalar>
void Policy<Scalar>::useWanted(const std::shared_ptr<const Pattern>& pattern, const Job& job) {
  const Eigen::DagOptions& options = job.settings.options;
  const Kind kind = wantedKind<Scalar>(problemOf(pattern), options, m_excluded);
  if ((only(kind) & derivedKinds()).none()) return use(kind, pattern);
  if (m_kind == kind && isOn(*pattern) && m_factorizer->factor()) return;
  use(wantedKind<Scalar>(problemOf(pattern), options, m_excluded | derivedKinds()), pattern);
  if (!m_factorizer->factor()) m_factorizer->analyze(job);
  if (std::optional<Outline> outline = outlineWorthDeriving(*m_factorizer, options)) {
    use(kind, pattern);
    m_factorizer->restore(std::move(*outline), job);
  } else {
    m_excluded |= derivedKinds();
  }
}

template <class Scalar>
void Policy<Scalar>::analyze(const SymmetricMatrix<Scalar>& matrix, OrderConstraints constraints, const Job& job) {
  DAGCHOL_ASSERT(!m_factorizer);
  m_excluded.reset();
  m_roughAttempts = 0;
  m_constraints = std::make_shared<const OrderConstraints>(std::move(constraints));
  useWanted(matrix.pattern(), job);
  if (!m_factorizer->factor()) m_factorizer->analyze(job);
}

template <class Scalar>
Outcome Policy<Scalar>::factorizeAs(Kind kind, const AssembledMatrix<Scalar>& matrix, Changes changes, const Job& job) {
  dropFactor();
  m_rules = FactorRules(job.settings);
  use(kind, matrix.pattern);
  const Outcome outcome = m_factorizer->factorize(*matrix.values, changes, job);
  if (!outcome.failed()) findBase();
  return outcome;
}

template <class Scalar>
Outcome Policy<Scalar>::factorizeAssembled(const AssembledMatrix<Scalar>& matrix, Changes changes, const Job& job) {
  Kinds before = m_excluded;
  // Only a factorization that has succeeded says anything about the next one.
  const OnExit forgive([&] { m_excluded = before; });
  for (;; changes.marks = nullptr, ++m_roughAttempts) {
    dropFactor();
    useWanted(matrix.pattern, job);
    const Outcome outcome = factorizeAs(m_kind, matrix, changes, job);
    if (!outcome.failed()) before = m_excluded;
    if (outcome.cause != Outcome::Cause::TooRough) return outcome;
    if (!m_factorizer->tighten()) m_excluded |= only(m_kind);
  }
}

template <class Scalar>
Outcome Policy<Scalar>::factorize(const SymmetricMatrix<Scalar>& matrix, Changes changes, const Job& job) {
  DAGCHOL_ASSERT(matrix.isAsGiven());
  return factorizeAssembled({matrix.pattern(), nullptr, &matrix.given().values}, changes, job);
}

// An update of a singular factor would divide by its zero pivots.
template <class Scalar>
bool Policy<Scalar>::takesUpdates() const {
  return m_base && !m_base->hasDoubtfulPivots() && !m_base->hasSchurVariables();
}

template <class Scalar>
Outcome Policy<Scalar>::update(SymmetricMatrix<Scalar>& matrix, const RankUpdate<Scalar>& update, bool hasFactor,
                               const Job& job) {
  // Beside a dense term no query can fall back on a direct factor, so a penalty has to go into the base at once.
  const auto isStuckWithPenalty = [&] {
    return m_updated && matrix.hasUnmergeableTerm() && m_updated->hasRoughHalves();
  };
  const bool wasStuck = isStuckWithPenalty();
  matrix.add(update);
  if (hasFactor && takesUpdates()) {
    if (!m_updated) m_updated.emplace(*m_base);
    if (m_updated->add(update, job) && (wasStuck || !isStuckWithPenalty())) {
      if (m_updated->isBase()) m_updated.reset();
      // A factor whose pattern has grown for updates that are all gone is dearer than it need be.
      if (!matrix.isAsGiven() || m_factorizer->problem().pattern == matrix.pattern()) return {};
    }
  }
  return refactorize(matrix, job);
}

template <class Scalar>
Outcome Policy<Scalar>::refactorize(SymmetricMatrix<Scalar>& matrix, const Job& job) {
  dropFactor();
  const Offset limit = job.settings.options.memoryLimit;
  const Stiffness kept = canHold(matrix) ? Stiffness::Stiff : Stiffness::Rigid;
  matrix.mergeForGood(kept, matrix.tooLongToMerge(), limit);
  if (matrix.resistsMerging()) {
    const MergedMatrix<Scalar> rest(matrix, kept, matrix.tooLongToMerge(), limit);
    if (!rest->apart().empty() && canHold(*rest)) {
      if (const std::optional<Outcome> outcome = factorizeAroundHeldTerms(*rest, job)) return *outcome;
      dropFactor();
    }
    if (rest->hasUnmergeableTerm() || rest->stiffness() >= Stiffness::Rigid) {
      if (const std::optional<Outcome> outcome = factorizeBordered(*rest, job)) return *outcome;
    }
    matrix.mergeForGood(Stiffness::Rigid, INT32_MAX, limit);
  }
  const MergedMatrix<Scalar> sum(matrix, limit);
  const AssembledMatrix<Scalar> assembled = sum->assemble();
  // Back on the caller's pattern it starts afresh, so that no series of updates wears the order down.
  if (assembled.pattern == matrix.pattern() && m_factorizer && m_factorizer->problem().pattern != matrix.pattern())
    forget(false);
  return factorizeAssembled(assembled, {}, job);
}

template <class Scalar>
Outcome Policy<Scalar>::restoreBordered(SymmetricMatrix<Scalar>& matrix, const Job& job) {
  if (matrix.hasUnmergeableTerm() || matrix.stiffness() >= Stiffness::Rigid) {
    const auto rest = MergedMatrix<Scalar>::forBorder(matrix, job.settings.options.memoryLimit);
    if (const std::optional<Outcome> outcome = factorizeBordered(*rest, job)) return *outcome;
  }
  return refactorize(matrix, job);
}

template <class Scalar>
void Policy<Scalar>::restore(Kind kind, const Problem& problem, Outline outline, const Job& job) {
  requireValid(isPossible<Scalar>(kind, problem), "this factor cannot be of that kind");
  m_excluded.reset();
  m_roughAttempts = 0;
  m_constraints = problem.constraints;
  use(kind, problem.pattern);
  m_factorizer->restore(std::move(outline), job);
}

template <class Scalar>
void Policy<Scalar>::writeNumbers(FrameWriter& out) const {
  m_factorizer->write(out);
  out.putByte(m_updated.has_value());
  if (m_updated) m_updated->write(out);
}

template <class Scalar>
bool Policy<Scalar>::readNumbers(FrameReader& in, const SymmetricMatrix<Scalar>& matrix, const Job& job) {
  m_rules = FactorRules(job.settings);
  m_factorizer->read(in, matrix.given().values, job);
  findBase();
  if (in.version() == 1 || !in.getFlag()) return true;
  requireValid(takesUpdates(), "this factor cannot have been updated");
  return m_updated.emplace(*m_base).read(in, job);
}

DAGCHOL_INSTANTIATE(Policy);

}  // namespace dagchol

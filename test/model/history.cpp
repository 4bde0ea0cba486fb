// SPDX-License-Identifier: MPL-2.0
// The steps that give the solver a matrix, or change it.
#include "model/history.h"

namespace dagchol::model {

History::History(const Subject& prototype, Tally& tally)
    : m_subject(prototype.fresh()), m_species(prototype.species), m_tally(tally), m_withDiagonal(m_species.canBeLdlt) {
  m_pending.setup.withDiagonal = m_withDiagonal;
}

void History::take(Step step) {
  using Kind = Step::Kind;
  m_random = Random(step.seed);
  log += "\n  ";
  if (step.kind == Kind::NewMatrix || (step.kind == Kind::ChangeMatrix && !m_input)) {
    newMatrix();
  } else if (step.kind == Kind::ChangeMatrix) {
    passMatrix(m_input->changed(m_random, m_species), m_random.chance(0.5) ? Call::Factorize : Call::FactorizeChanged);
  }
  if (step.kind == Kind::AddTerm) addTerm();
  if (step.kind == Kind::RemoveTerm) removeTerm();
  if (step.kind == Kind::SetOption) setOption();
  if (step.kind == Kind::SetLowRank) setLowRank();
  if (step.kind == Kind::SetConstraint) setConstraint();
  if (step.kind == Kind::KeepView) keepView();
  if (step.kind == Kind::Copy) copy();
  if (step.kind == Kind::Move) move();
  if (step.kind == Kind::SaveAndLoad) saveAndLoad();
  if (step.kind == Kind::Misuse) misuse();
  if (step.kind == Kind::Query && m_expected) {
    note("one query");
    const auto kind = static_cast<Fault::Kind>(m_random.integer(0, static_cast<int>(Fault::Kind::MemoryLimit)));
    Checks(*m_subject, *m_expected, m_random)
        .one({kind, m_random.integer(0, kind == Fault::Kind::FailAllocation ? 60 : 4)});
  }
  checkQueries();
}

// Queries leave things cached. So they mostly go to a copy, and the next step finds the solver as this one left it.
void History::checkQueries() {
  if (!m_expected) return checkWithoutFactor(*m_subject, m_random);
  const std::unique_ptr<Subject> other = m_random.chance(0.65) ? m_subject->copied() : nullptr;
  note(other ? "[checks on a copy]" : "[checks]");
  Checks checks(other ? *other : *m_subject, *m_expected, m_random);
  checks.all();
  m_tally.pseudoInverses += checks.hadPseudoInverse;
  m_tally.skippedPseudoInverses += checks.skippedPseudoInverse;
  ++(m_expected->ofEliminated == Verdict::Unknown ? m_tally.skipped : m_tally.checked);
}

Fault History::drawFault() {
  if (!m_random.chance(0.12)) return {};
  const auto kind = static_cast<Fault::Kind>(m_random.integer(1, static_cast<int>(Fault::Kind::MemoryLimit)));
  const int most = kind == Fault::Kind::FailAllocation ? 1 << m_random.integer(2, 8)
                   : kind == Fault::Kind::MemoryLimit  ? 6000
                                                       : 8;
  const Fault fault{kind, m_random.integer(0, most)};
  note("(fault " + std::to_string(static_cast<int>(kind)) + " at " + std::to_string(fault.when) + ")");
  return fault;
}

bool History::change(const std::function<void()>& call) {
  m_expected.reset();
  const std::string before = m_subject->lastErrorMessage();
  if (!isInterrupted(*m_subject, drawFault(), call)) return true;
  ++m_tally.interrupted;
  // The allocation that has failed may have been the model's own, before the call. A bad matrix leaves no doubt.
  if (m_subject->info() == Eigen::Success || m_subject->lastErrorMessage() == before) {
    m_subject->call(Call::AnalyzePattern, Grid(1, 2), Grid(1, 2));
    m_isAnalysed = false;
  }
  m_truth.reset();
  note("interrupted");
  return false;
}

void History::concludeFactorization() {
  Expectation expected(*m_truth, m_species, *m_setupOfFactor, m_schur);
  const Verdict verdict = expected.ofEliminated;
  note("-> verdict " + std::to_string(static_cast<int>(verdict)) + (m_subject->statistics().pivoted ? " pivoted" : "") +
       (m_subject->statistics().singlePrecision ? " single" : "") +
       (m_subject->statistics().lowRank ? " low rank" : "") + " updated " +
       std::to_string(m_subject->statistics().updatedColumns));
  m_tally.lowRank += m_subject->statistics().lowRank;
  m_tally.singular += verdict == Verdict::Singular;
  if (m_subject->info() == Eigen::Success) {
    require(verdict != Verdict::Fails, "it has factorized an indefinite matrix as L L'");
    m_expected.emplace(std::move(expected));
    return;
  }
  require(verdict != Verdict::Accurate, "it has failed: " + m_subject->lastErrorMessage());
  require(m_subject->info() == Eigen::NumericalIssue && m_subject->failedColumn() >= 0 &&
              m_subject->failedColumn() < m_subject->rows() && !m_subject->lastErrorMessage().empty(),
          "a failure is not described: " + m_subject->lastErrorMessage());
  // Only an elimination without rounding is refused, and the indefinite family has none.
  const bool mustSucceed = m_withDiagonal && m_setupOfFactor->allowSingular != false &&
                           (m_setupOfFactor->allowSingular || m_truth->input.family == Family::SingularIndefinite);
  require(verdict != Verdict::Singular || !mustSucceed, "a singular matrix is refused");
}

void History::newMatrix() {
  const bool keepsOrder = m_input && m_random.chance(0.5);
  const int order = keepsOrder ? m_input->values.rows : m_random.integer(0, m_random.chance(0.15) ? 26 : 12);
  const Input input = Input::random(m_random, m_species, !m_pending.setup.withDiagonal, order);
  const int how = m_random.integer(0, 5);
  if (how == 0) passMatrix(input, Call::AnalyzePattern);
  if (how != 0 || m_random.chance(0.8)) passMatrix(input, how <= 1 ? Call::Factorize : Call::Compute);
}

void History::passMatrix(Input input, Call call) {
  const int order = input.values.rows;
  note("call " + std::to_string(static_cast<int>(call)) + " on family " +
       std::to_string(static_cast<int>(input.family)) + " of order " + std::to_string(order));
  // Constraints are for one order, and factorize() takes them up only with another pattern. So they get an analysis.
  const auto fits = [=](int index) { return index < order; };
  if (!std::all_of(m_pending.schur.begin(), m_pending.schur.end(), fits))
    m_subject->setSchurVariables(m_pending.schur = {});
  if (static_cast<int>(m_pending.permutation.size()) != order) m_subject->setPermutation(m_pending.permutation = {});
  const bool analyses = call == Call::Compute || call == Call::AnalyzePattern;
  if (!analyses && (m_pending.schur != m_schur || m_isAnalysed != true)) call = Call::Compute;

  m_input = input;
  m_truth.reset();
  m_isAnalysed.reset();
  m_withDiagonal = m_pending.setup.withDiagonal;
  const bool hadSchur = m_schur == m_pending.schur && call >= Call::Factorize;
  m_schur = m_pending.schur;
  if (!change([&] { m_subject->call(call, input.values, input.stored); })) {
    // The solver analyses again by itself if it has to.
    if (hadSchur && !m_isAnalysed) m_isAnalysed = true;
    return;
  }
  m_isAnalysed = true;
  if (call == Call::AnalyzePattern) return require(m_subject->info() == Eigen::Success, m_subject->lastErrorMessage());

  const bool isShifted = m_pending.shiftOffset != 0 || m_pending.shiftScale != 1;
  for (int k = 0; k < order; ++k)
    input.values(k, k) =
        m_species.rounded(input.values(k, k) * Wide(m_pending.shiftScale) + Wide(m_pending.shiftOffset));
  m_truth = Truth{std::move(input), isShifted, {}};
  m_setupOfFactor = m_pending.setup;
  concludeFactorization();
}

void History::update(const Grid& w, double sigma) {
  if (!change([&] { m_subject->rankUpdate(w, sigma); })) return;
  // An update that factorizes takes the present settings. Of the two, the model expects the weaker promise.
  Setup& setup = *m_setupOfFactor;
  if (m_pending.setup.pivoting == Eigen::DagPivoting::None) setup.pivoting = Eigen::DagPivoting::None;
  if (setup.allowSingular != m_pending.setup.allowSingular) m_truth->input.nullVector.reset();
  m_tally.updatedInPlace += m_subject->statistics().updatedColumns > 0;
  concludeFactorization();
}

void History::addTerm() {
  if (!m_truth || m_truth->input.values.rows == 0) return;
  const Input& input = m_truth->input;
  const int order = input.values.rows;
  enum { kSpring, kPenalty, kStiffSpring, kDense, kScattered, kAgain };
  const int shape =
      m_random.chance(0.3) ? kSpring : m_random.integer(kSpring, m_truth->terms.empty() ? kScattered : kAgain);
  Grid w(order, shape == kScattered ? m_random.integer(1, 3) : 1);
  const int one = m_random.integer(0, order - 1);
  const int other = m_random.integer(0, order - 1);
  if (shape <= kStiffSpring) w(other) = shape == kPenalty ? 0 : -1, w(one) = 1;
  const Grid numbers = randomGrid(m_random, m_species, order, w.cols);
  for (int col = 0; col < w.cols; ++col) {
    for (int row = 0; row < order; ++row) {
      if (shape == kDense || (shape == kScattered && m_random.chance(3.0 / order))) w(row, col) = numbers(row, col);
      w(row, col) = m_species.rounded(w(row, col) * input.units[row]);
    }
  }
  const double decades = m_species.isSingle ? 9 : 30;
  double sigma = m_random.chance(0.75) ? 1 + m_random.real() : m_withDiagonal ? -1.3 : -0.2;
  if (shape == kPenalty || shape == kStiffSpring) sigma = std::pow(10, decades * std::abs(m_random.real()));
  // Such a spring hides the rest from the reference too, so it comes off again at once, or after one more step.
  Term term{w, static_cast<double>(m_species.rounded(sigma).real())};
  if (shape == kAgain) term = m_truth->terms[m_random.integer(0, static_cast<int>(m_truth->terms.size()) - 1)];
  note("add shape " + std::to_string(shape) + " at " + std::to_string(one) + " " + std::to_string(other) + " sigma 1e" +
       std::to_string(std::log10(std::abs(term.sigma))) + (term.sigma < 0 ? " negative" : ""));
  m_truth->terms.push_back(term);
  update(term.w, term.sigma);
  if (shape != kStiffSpring || !m_truth || m_random.chance(0.2)) return;
  const std::size_t place = m_truth->terms.size() - 1;
  if (m_random.chance(0.5)) saveAndLoad();
  if (m_truth && m_random.chance(0.5)) addTerm();
  if (!m_truth) return;
  note("and off");
  m_truth->terms.erase(m_truth->terms.begin() + static_cast<std::ptrdiff_t>(place));
  update(term.w, -term.sigma);
}

void History::removeTerm() {
  if (!m_truth || m_truth->terms.empty()) return;
  const int which = m_random.integer(0, static_cast<int>(m_truth->terms.size()) - 1);
  const Term term = m_truth->terms[which];
  m_truth->terms.erase(m_truth->terms.begin() + which);
  note("remove term " + std::to_string(which));
  // The same term, in another form. A long one cancels exactly only as w or -w.
  const bool isShort =
      std::count(term.w.entries.begin(), term.w.entries.end(), Wide(0)) + 3 >= term.w.rows * term.w.cols;
  const int factor = m_random.chance(0.6) ? 1 : m_random.chance(0.5) || !isShort ? -1 : 2;
  update(Wide(factor) * term.w, -term.sigma / (factor * factor));
}

}  // namespace dagchol::model

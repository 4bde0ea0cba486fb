// SPDX-License-Identifier: MPL-2.0
// The steps that leave the matrix as it is: settings, copies, stored forms and misuse.
#include <sstream>
#include <utility>

#include "model/history.h"

namespace dagchol::model {

void History::setOption() {
  Eigen::DagOptions& options = m_subject->options();
  Setup& setup = m_pending.setup;
  const auto pick = [&](auto... values) {
    const std::common_type_t<decltype(values)...> list[] = {values...};
    const auto value = list[m_random.integer(0, sizeof...(values) - 1)];
    note("= " + std::to_string(value));
    return value;
  };
  const int which = m_random.integer(0, 20);
  note("option " + std::to_string(which));
  if (which == 0) options.ordering = static_cast<Eigen::DagOrderingMethod>(pick(0, 1, 2, 3, 4));
  if (which == 1) options.manyFactorizations = pick(false, true);
  if (which == 2 || which == 3) options.blockSize = pick(0, 1, 4, 8);
  if (which == 4) options.amalgamation = pick(0.0, 0.3, 1.0, 5.0);
  if (which == 5) options.partitions = pick(0, 1, 2);
  if (which == 6) options.kernels = static_cast<Eigen::DagKernels>(pick(0, 1, 2));
  if (which == 7) options.pivotThreshold = pick(0.01, 0.1, 0.5);
  if (which == 8) options.maxRefinementSteps = pick(0, 10, 10, 20);
  if (which == 9) options.refinementTarget = pick(0.0, 0.0, 1e3) * m_species.roundingUnit();
  if (which == 10) options.trace = pick(false, true);
  if (which == 11 || which == 12) options.mixedPrecision = pick(false, true, true);
  if (which == 13) options.reuseOrdering = pick(false, true);
  if (which == 14) m_subject->setNumThreads(pick(0, 1, 3));
  if (which == 15 && m_species.canBeLdlt)
    m_subject->setPivoting(setup.pivoting = static_cast<Eigen::DagPivoting>(pick(0, 0, 1, 2, 2)));
  if (which == 16 && m_species.canBeLdlt) m_subject->setAllowSingular(*(setup.allowSingular = pick(false, true)));
  if (which == 17)
    m_subject->setShift(m_pending.shiftOffset = pick(0.0, 0.0, 0.5),
                        m_pending.shiftScale = m_random.chance(0.7) ? 1 : 2);
  if (which == 18 && m_species.canBeLdlt && m_species.canBeLlt)
    m_subject->setMode(setup.withDiagonal = pick(false, true));
  if (which == 20) options.checkSymmetry = pick(false, true);
  if (which == 19) options.runtime = Eigen::DagRuntime::Tbb;
}

void History::setLowRank() {
  Eigen::DagOptions& options = m_subject->options();
  const double tolerances[] = {0, 0.3, 1e-2, 1e-4, 1e-9};
  options.lowRank = m_random.chance(0.85);
  options.lowRankTolerance = tolerances[m_random.integer(0, std::size(tolerances) - 1)];
  note("low rank " + std::to_string(options.lowRank) + ", tolerance " + std::to_string(options.lowRankTolerance));
}

void History::setConstraint() {
  const int order = m_input ? m_input->values.rows : 0;
  std::vector<int> indices = m_random.permutation(m_random.chance(0.35) ? 0 : order);
  if (m_random.chance(0.5)) {
    note("permutation of " + std::to_string(indices.size()));
    return m_subject->setPermutation(m_pending.permutation = indices);
  }
  indices.resize(std::min<std::size_t>(indices.size(), m_random.integer(1, 4)));
  note("Schur variables: " + std::to_string(indices.size()));
  m_subject->setSchurVariables(m_pending.schur = indices);
}

void History::keepView() {
  const bool keep = m_expected && m_random.chance(0.7);
  note(keep ? "keep a view" : "drop the view");
  try {
    m_subject->keepView(keep);
  } catch (const std::logic_error&) {
    // It has Schur variables, or no triangular form.
  }
}

void History::replaceBy(std::unique_ptr<Subject> other) {
  if (m_expected) {
    const Grid b = randomGrid(m_random, m_species, m_subject->rows(), 1);
    // On copies, so that neither is left with a factor on demand.
    const Grid before = *m_subject->copied()->ask(Query::Solve, b, {});
    const Grid after = *other->copied()->ask(Query::Solve, b, {});
    require(before.entries == after.entries || (std::isnan(before(0).real()) && std::isnan(after(0).real())),
            "the bits differ");
  }
  m_subject = std::move(other);
}

void History::copy() {
  note("copy");
  std::unique_ptr<Subject> other = m_subject->fresh();
  const bool assigns = m_random.chance(0.5);
  if (assigns && m_input) {
    // The target has a life of its own behind it.
    other->call(Call::Compute, m_input->stored, m_input->stored);
    other->ask(Query::P, {}, {});
  }
  const Fault fault{m_random.chance(0.2) ? Fault::Kind::FailAllocation : Fault::Kind::None, m_random.integer(0, 40)};
  if (!isInterrupted(*m_subject, fault,
                     [&] { assigns ? other->assign(*m_subject) : void(other = m_subject->copied()); }))
    replaceBy(std::move(other));
}

void History::move() {
  note("move");
  std::unique_ptr<Subject> other = m_subject->moved();
  require(m_subject->info() == Eigen::InvalidInput && m_subject->rows() == 0, "the solver that was moved is not empty");
  m_subject->keepView(false);
  if (m_random.chance(0.5)) return m_subject->assignMoved(*other);
  m_subject = std::move(other);
}

void History::saveAndLoad() {
  note("save and load");
  std::stringstream stream;
  if (m_subject->save(stream) != Eigen::Success) return require(!m_expected, "a factor cannot be saved");
  // A loaded solver starts from the constraints of its analysis, and cannot have a mode waiting.
  if (m_isAnalysed != true || m_pending.setup.withDiagonal != m_withDiagonal) return;
  std::unique_ptr<Subject> other = m_random.chance(0.5) ? m_subject->fresh() : m_subject->copied();
  other->setMode(m_withDiagonal);
  const Fault fault = drawFault();
  if (isInterrupted(*other, fault, [&] { other->load(stream); })) {
    stream.clear();
    other->load(stream.seekg(0));
  }
  require(other->info() == Eigen::Success, "it does not load: " + other->lastErrorMessage());
  other->setPermutation(m_pending.permutation);
  m_pending.schur = m_schur;
  if (!m_expected) m_truth.reset();
  replaceBy(std::move(other));
}

void History::misuse() {
  const int which = m_random.integer(0, 4);
  note("misuse " + std::to_string(which));
  if (which == 3 && m_input && m_input->values.rows > 0) {
    Input broken = *m_input;
    broken.stored(0, 0) = 1;
    broken.values(0, 0) = std::nanl("");
    m_subject->setSchurVariables(m_schur = m_pending.schur = {});
    m_subject->setPermutation(m_pending.permutation = {});
    m_subject->call(Call::Compute, broken.values, broken.stored);
    require(m_subject->info() == Eigen::NumericalIssue, "a NaN is accepted");
  } else if (which == 4) {
    const bool checks = std::exchange(m_subject->options().checkSymmetry, true);
    m_subject->setSchurVariables(m_schur = m_pending.schur = {});
    m_subject->setPermutation(m_pending.permutation = {});
    m_subject->call(Call::Compute, Grid::of(2, 2, [](int row, int col) { return row == col ? 4 : row; }),
                    Grid(2, 2, 1));
    m_subject->options().checkSymmetry = checks;
    require(m_subject->info() == Eigen::InvalidInput, "an unsymmetric matrix is accepted");
  } else {
    std::istringstream rubbish("DagChol");
    const int blockSize = std::exchange(m_subject->options().blockSize, which == 1 ? -1 : 0);
    which == 2 ? m_subject->load(rubbish)
               : m_subject->call(Call::Compute, Grid(2, which == 1 ? 2 : 3), Grid(2, which == 1 ? 2 : 3));
    m_subject->options().blockSize = blockSize;
    require(m_subject->info() == Eigen::InvalidInput && !m_subject->lastErrorMessage().empty(),
            "bad input is accepted");
  }
  m_isAnalysed = false;
  m_withDiagonal = m_pending.setup.withDiagonal;
  m_truth.reset();
  m_expected.reset();
}

}  // namespace dagchol::model

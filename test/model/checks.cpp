// SPDX-License-Identifier: MPL-2.0
// The queries that stand for the whole matrix.
#include "model/checks.h"

#include <sstream>
#include <utility>

namespace dagchol::model {

std::vector<Checks::Group> Checks::groups() const {
  std::vector<Group> list{&Checks::misuse};
  const Verdict verdict = m_expected.ofWhole;
  if (verdict == Verdict::Accurate) {
    list.insert(list.end(),
                {&Checks::solves, &Checks::report, &Checks::tinyComponents, &Checks::determinants, &Checks::inertia,
                 &Checks::inverse, &Checks::product, &Checks::condition, &Checks::pseudoInverseOfRegular});
    if (m_expected.schur.empty()) list.insert(list.end(), {&Checks::factor, &Checks::halves});
  }
  if (verdict == Verdict::Singular) list.insert(list.end(), {&Checks::singular, &Checks::pseudoInverseOfSingular});
  if (verdict == Verdict::Fails) list.push_back(&Checks::noWholeFactor);
  if (verdict == Verdict::Unknown || verdict == Verdict::Singular) list.push_back(&Checks::survives);
  if (m_expected.ofEliminated == Verdict::Accurate && !m_expected.schur.empty()) list.push_back(&Checks::condensation);
  return list;
}

void Checks::all() {
  const std::vector<Group> list = groups();
  for (const int k : m_random.permutation(static_cast<int>(list.size()))) (this->*list[k])();
}

void Checks::one(Fault fault) {
  const std::vector<Group> list = groups();
  m_fault = fault;
  try {
    (this->*list[m_random.integer(0, static_cast<int>(list.size()) - 1)])();
  } catch (const Interrupted&) {
    // The next checks show whether it has left anything behind.
  }
}

std::optional<Grid> Checks::ask(Query query, const Grid& first, const Grid& second) {
  std::optional<Grid> result;
  if (!isInterrupted(m_subject, std::exchange(m_fault, {}), [&] { result = m_subject.ask(query, first, second); }))
    return result;
  if (result && query == Query::Solve) require(result->isNaN(), "a cancelled solve is not NaN");
  throw Interrupted();
}

std::optional<Grid> Checks::answer(Query query, const Grid& first, const Grid& second) {
  std::optional<Grid> result = ask(query, first, second);
  // The permutations ask nothing of the engine where they are known, and so leave the status as it is.
  if (result && query != Query::P && query != Query::Pinv && query != Query::KeptL) {
    require(m_subject.info() == Eigen::Success && m_subject.lastErrorMessage().empty(),
            "query " + std::to_string(static_cast<int>(query)) + " says: " + m_subject.lastErrorMessage());
  }
  return result;
}

Grid Checks::rounded(const Grid& grid) const {
  return Grid::of(grid.rows, grid.cols, [&](int row, int col) { return m_subject.species.rounded(grid(row, col)); });
}

Grid Checks::randomLoads() {
  const Grid loads = randomGrid(m_random, m_subject.species, m_order, m_random.integer(1, 3));
  return rounded(Grid::of(m_order, loads.cols, [&](int row, int col) { return loads(row, col) * m_whole.units(row); }));
}

long double Checks::tolerance() const {
  const bool isDefinite = m_expected.eliminated.negative == 0 && m_whole.negative == 0;
  const bool isPlain = isDefinite && m_subject.statistics().updatedColumns == 0;
  return m_subject.species.roundingUnit() * (isPlain                      ? 100
                                             : m_subject.species.isSingle ? 2e3
                                             : m_expected.mayHideGrowth   ? 2e6
                                                                          : 2e4);
}

Grid Checks::boundOn(const Reference& reference, const Grid& x) const {
  return reference.reach * (mirrored(reference.units, false) * sizes(x));
}

void Checks::compare(const Grid& found, const Grid& right, const Grid& bound, const std::string& what) const {
  require(found.rows == right.rows && found.cols == right.cols, what + " has the wrong size");
  for (int col = 0; col < right.cols; ++col) {
    for (int row = 0; row < right.rows; ++row) {
      if (size(found(row, col) - right(row, col)) <= bound(row, col).real()) continue;
      std::ostringstream message;
      message << what << " at (" << row << ", " << col << ") is " << found(row, col) << " for " << right(row, col)
              << ", off by " << size(found(row, col) - right(row, col)) / bound(row, col).real()
              << " times the bound; the condition is " << m_whole.condition;
      throw Mismatch{message.str()};
    }
  }
}

void Checks::solves() {
  if (m_expected.mayHideGrowth && m_subject.options().maxRefinementSteps < 2) return survives();
  for (const Query query : {Query::Solve, Query::SolveInPlace, Query::SolveSparse}) {
    Grid b = randomLoads();
    for (Wide& entry : b.entries) entry = query == Query::SolveSparse && m_random.chance(0.7) ? 0 : entry;
    const Grid x = m_whole.inverse * b;
    const Eigen::DagOptions& options = m_subject.options();
    // Unrefined, it has the growth that the solver's own units hide beside a diagonal entry of 1e-3.
    const long double unrefined = tolerance() * (m_whole.negative == 0 ? 1 : 4);
    const long double error = options.maxRefinementSteps < 2 ? unrefined : 200 * m_subject.species.roundingUnit();
    compare(*answer(query, b), x, Wide(error + 2 * options.refinementTarget) * boundOn(m_whole, x), "a solution");
  }
}

void Checks::report() {
  const Grid b = randomLoads();
  const Grid x = *answer(Query::SolveWithReport, b);
  const Eigen::DagSolveReport& found = m_subject.report;
  require(found.converged || m_subject.options().maxRefinementSteps < 2, "refinement has not converged");
  // Terms that cancel are no more accurate than each of them.
  const Grid terms = sizes(m_whole.matrix) +
                     Wide(m_subject.statistics().updatedColumns > 0) * (m_whole.units * mirrored(m_whole.units, false));
  const long double error = 3 * found.backwardError + 20 * m_subject.species.roundingUnit();
  compare(m_whole.matrix * x, b, Wide(error) * (terms * sizes(x) + sizes(b)), "A x, by the report,");
}

void Checks::tinyComponents() {
  if (!m_expected.isMonotone || m_order == 0) return;
  const int source = m_random.integer(0, m_order - 1);
  const Grid b = rounded(Grid::of(m_order, 1, [&](int row, int) { return row == source ? m_whole.units(row) : 0; }));
  const Grid x = m_whole.inverse * b;
  const Species& species = m_subject.species;
  const auto within = [&](long double share) {
    return Wide(share) * sizes(x) + Grid(m_order, 1, species.isSingle ? 1e-25 : 1e-250);
  };
  const long double error = 1e3 * (species.roundingUnit() + m_subject.options().refinementTarget);
  compare(*answer(Query::Solve, b), x, within(error), "a decaying solution");
  if (!m_expected.schur.empty()) return;
  compare(*answer(Query::Backward, *answer(Query::Forward, b)), x, within(100 * std::pow(species.roundingUnit(), 0.4)),
          "a decaying solution by halves");
}

void Checks::determinants() {
  const long double logarithm = m_whole.logAbsDeterminant;
  const long double error = tolerance() * (m_order * m_whole.condition + std::abs(logarithm) + 1);
  const Grid bound(1, 1, error);
  compare(*answer(Query::LogAbsDeterminant), {1, 1, logarithm}, bound, "logAbsDeterminant()");
  if (std::abs(logarithm) < (m_subject.species.isSingle ? 80 : 700))
    compare(Wide(std::exp(-logarithm)) * *answer(Query::Determinant), {1, 1, m_whole.phase}, bound, "determinant()");
  const Grid found = *answer(Query::LogDeterminant);
  if (!m_subject.species.isComplex && m_whole.phase.real() < 0) return require(found.isNaN(), "a negative logarithm");
  compare({1, 1, std::exp(found(0) - logarithm)}, {1, 1, m_whole.phase}, Wide(2) * bound, "logDeterminant()");
}

void Checks::inertia() {
  if (!m_expected.setup.withDiagonal) return;
  require((*answer(Query::Rank))(0) == Wide(m_order), "the rank is not full");
  require(answer(Query::NullSpace)->cols == 0, "there is a null space");
  if (const std::optional<Grid> counts = answer(Query::Inertia)) {
    require((*counts)(0) == Wide(m_order - m_whole.negative) && (*counts)(1) == Wide(m_whole.negative) &&
                (*counts)(2) == Wide(0),
            "the inertia is wrong");
  }
}

void Checks::inverse() {
  const Grid& right = m_whole.inverse;
  // Pivoting leaves multipliers of up to 100, and the inverse has their squares. A low-rank factor's second one may
  // pivot.
  const Eigen::DagStatistics& statistics = m_subject.statistics();
  const bool hasMultipliers = statistics.pivoted || (statistics.lowRank && m_whole.negative > 0);
  const long double ofMultipliers = hasMultipliers && !m_subject.species.isSingle ? 5e4 : 0;
  const long double error = std::max(tolerance(), ofMultipliers * m_subject.species.roundingUnit());
  const Grid bound =
      Wide(error + 2 * m_subject.options().refinementTarget) * (m_whole.reach * mirrored(m_whole.reach, false));
  const auto diagonalOf = [&](const Grid& grid) {
    return Grid::of(m_order, 1, [&](int k, int) { return grid(k, k); });
  };
  for (const int which : m_random.permutation(3)) {
    if (which == 0) compare(*answer(Query::InverseDiagonal), diagonalOf(right), diagonalOf(bound), "inverseDiagonal()");
    if (which == 1) {
      const Grid found = *answer(Query::SelectedInverse);
      const Grid wanted = Grid::of(m_order, m_order, [&](int row, int col) {
        // A shift adds no entry to the pattern.
        const bool isThere =
            m_expected.stored(row, col) != Wide(0) || (row != col && m_whole.matrix(row, col) != Wide(0));
        return isThere || found(row, col) != Wide(0) ? right(row, col) : 0;
      });
      compare(found, wanted, bound, "selectedInverse()");
    }
    if (which != 2 || m_order == 0) continue;
    std::vector<int> rows = m_random.permutation(m_order);
    std::vector<int> cols = m_random.permutation(m_order);
    rows.resize(m_random.integer(1, m_order));
    cols.resize(m_random.integer(1, std::min(m_order, 4)));
    const auto listed = [](const std::vector<int>& list) {
      return Grid::of(static_cast<int>(list.size()), 1, [&](int k, int) { return list[k]; });
    };
    compare(*answer(Query::InverseBlock, listed(rows), listed(cols)), part(right, rows, cols), part(bound, rows, cols),
            "inverseBlock()");
  }
}

void Checks::product() {
  const bool hermitian = m_subject.species.hermitian;
  Grid w = randomLoads();
  for (Wide& entry : w.entries) entry = m_random.chance(0.6) ? 0 : entry;
  const Grid j = mirrored(w, hermitian);
  const Grid reach = sizes(j) * m_whole.reach;
  compare(*answer(Query::InverseProduct, j), j * m_whole.inverse * w,
          Wide(tolerance() + 2 * m_subject.options().refinementTarget) * (reach * mirrored(reach, false)),
          "inverseProduct()");
}

void Checks::condition() {
  const long double right = 1 / oneNorm(m_whole.matrix) / oneNorm(m_whole.inverse);
  const long double found = (*answer(Query::Rcond))(0).real();
  // Beyond that the estimate is of the rounding errors.
  if (m_order == 0 || right < 1e4 * m_subject.species.roundingUnit()) return;
  require(found > 0.5 * right && found < 30 * right,
          "rcond() is " + std::to_string(found / right) + " times the truth");
}

void Checks::misuse() {
  m_fault = {};
  require(ask(Query::Solve, Grid(m_order + 1, 1, 1))->isNaN() && m_subject.info() == Eigen::InvalidInput,
          "a right-hand side of the wrong size is accepted");
  m_subject.rankUpdate(Grid(m_order + 1, 1, 1), 1);
  require(ask(Query::InverseBlock, Grid(1, 1, m_order), Grid(1, 1))->isNaN() && m_subject.info() == Eigen::InvalidInput,
          "an index out of range is accepted");
  ask(Query::InverseBlock);
  require(m_subject.info() != Eigen::InvalidInput, "the complaint stays");
  require(m_subject.dumpMemory().find("TOTAL") != std::string::npos, "dumpMemory() has no total");
}

void checkWithoutFactor(Subject& subject, Random& random) {
  const Eigen::ComputationInfo before = subject.info();
  const Grid b = randomGrid(random, subject.species, subject.rows(), 2);
  for (const Query query : {Query::Solve, Query::SolveSparse, Query::SolveWithReport, Query::InverseDiagonal})
    require(subject.ask(query, b, {})->isNaN(), "there is an answer without a factor");
  require(subject.rows() == 0 || subject.ask(Query::LogAbsDeterminant, {}, {})->isNaN(), "there is a determinant");
  require(!subject.report.converged && (*subject.ask(Query::Rcond, {}, {}))(0) == Wide(0), "it claims accuracy");
  require(subject.info() == before, "a query has changed the status");
}

}  // namespace dagchol::model

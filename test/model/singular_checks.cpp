// SPDX-License-Identifier: MPL-2.0
// The queries on a matrix that has no accurate inverse.
#include "model/checks.h"

namespace dagchol::model {

void Checks::singular() {
  const Species& species = m_subject.species;
  const Grid& z = *m_expected.nullVector;
  const Grid& units = m_whole.units;
  const Grid numbers = randomGrid(m_random, species, m_order, 1);
  const Grid some = Grid::of(m_order, 1, [&](int k, int) { return numbers(k) / units(k); });
  const Grid b = rounded(m_whole.matrix * some);
  const Grid x = *ask(m_random.chance(0.5) ? Query::Solve : Query::SolveSparse, b);
  // With Schur variables the whole factor is made on demand, and may be refused.
  if (!m_expected.schur.empty() && x.isNaN())
    return require(m_subject.info() == Eigen::NumericalIssue && m_subject.failedColumn() >= 0, "a silent NaN");
  require(m_subject.info() == Eigen::Success, "a consistent system: " + m_subject.lastErrorMessage());
  require(!m_expected.schur.empty() || m_subject.statistics().doubtfulPivots > 0, "no pivot is doubtful");
  const long double rounding = m_order * species.roundingUnit();
  compare(m_whole.matrix * x, b, Wide(1e4 * rounding) * units, "A x, on a singular matrix,");
  compare(x, some, Grid::of(m_order, 1, [&](int k, int) { return Wide(1e4) / units(k); }), "an ordinary solution");

  // This load lies along the null vector, in the units of the rows.
  const Grid wrong = rounded(Grid::of(m_order, 1, [&](int k, int) { return z(k) * units(k) * units(k); }));
  const Grid longVector = *ask(Query::SolveWithReport, wrong);
  require(m_subject.info() == Eigen::NumericalIssue && !m_subject.report.converged, "it passes for a solution");
  const bool reveals = m_expected.setup.withDiagonal && m_expected.setup.allowSingular == true;
  if (!reveals) {
    compare(m_whole.matrix * longVector, wrong,
            Wide(1e3 * rounding) * (units * (mirrored(units, false) * sizes(longVector))), "A times the long vector");
  }
  ask(Query::Rcond);
  require(m_subject.info() == Eigen::NumericalIssue, "the status has not waited for the next solve");
  answer(Query::Solve, Grid(m_order, 1));
  if (!reveals) return;
  require((*answer(Query::Rank))(0) == Wide(m_order - 1), "the rank is wrong");
  const Grid basis = *answer(Query::NullSpace);
  compare(m_whole.matrix * basis, {m_order, 1},
          Wide(1e3 * rounding) * (units * (mirrored(units, false) * sizes(basis))), "A times nullSpace()");
}

void Checks::pseudoInverseOfRegular() {
  const std::optional<Grid> diagonal = answer(Query::PseudoInverseDiagonal);
  if (!diagonal) return;
  require(diagonal->entries == answer(Query::InverseDiagonal)->entries, "the pseudo-inverse has another diagonal");
  const Grid b = randomLoads();
  require(answer(Query::SolveMinimumNorm, b)->entries == answer(Query::Solve, b)->entries,
          "the shortest solution is another");
  const long double logarithm = m_whole.logAbsDeterminant;
  compare(*answer(Query::LogAbsPseudoDeterminant), {1, 1, logarithm},
          {1, 1, tolerance() * (m_order * m_whole.condition + std::abs(logarithm) + 1)}, "logAbsPseudoDeterminant()");
}

// For a real unit null vector z and any s, (A + s z z')^-1 = A^+ + z z' / s.
void Checks::pseudoInverseOfSingular() {
  const std::optional<Grid> diagonal = ask(Query::PseudoInverseDiagonal);
  if (!diagonal) return;
  if (!m_expected.setup.withDiagonal || m_expected.setup.allowSingular != true)
    return require(diagonal->isNaN() && m_subject.info() == Eigen::NumericalIssue, "a pseudo-inverse without the rank");
  const Grid& z = *m_expected.nullVector;
  const long double size = oneNorm(m_whole.matrix);
  const Grid square = Wide(1) / (mirrored(z, false) * z)(0) * (z * mirrored(z, false));
  const Inversion lifted(m_whole.matrix + Wide(size) * square);
  const Grid right = lifted.inverse - Wide(1 / size) * square;
  // The pseudo-inverse depends on the units, and so does its condition.
  const long double error = 1e4 * m_subject.species.roundingUnit() * size * oneNorm(lifted.inverse);
  hadPseudoInverse = true;
  skippedPseudoInverse = !(error < 1);
  if (skippedPseudoInverse) return;
  const long double bound = error * oneNorm(lifted.inverse);
  compare(*diagonal, Grid::of(m_order, 1, [&](int k, int) { return right(k, k); }), {m_order, 1, bound},
          "pseudoInverseDiagonal()");
  const Grid b = randomGrid(m_random, m_subject.species, m_order, 1);
  compare(*answer(Query::SolveMinimumNorm, b), right * b, {m_order, 1, bound}, "solveMinimumNorm()");
  compare(*answer(Query::LogAbsPseudoDeterminant), {1, 1, lifted.logAbsDeterminant - std::log(size)}, {1, 1, error},
          "logAbsPseudoDeterminant()");
}

void Checks::noWholeFactor() {
  for (const Query query : {Query::Solve, Query::LogAbsDeterminant, Query::InverseDiagonal}) {
    require(ask(query, randomLoads())->isNaN(), "there is an answer for an indefinite matrix");
    require(m_subject.info() == Eigen::NumericalIssue && !m_subject.lastErrorMessage().empty(), "a silent NaN");
  }
}

// Nothing is promised of the numbers. But a NaN comes with a status, and the sanitizers watch.
void Checks::survives() {
  for (const Query query :
       {Query::Solve, Query::Determinant, Query::SelectedInverse, Query::P, Query::L, Query::Forward}) {
    try {
      const Grid result = *ask(query, randomLoads());
      if (query == Query::Solve && m_order > 0 && result.isNaN() &&
          m_expected.setup.pivoting != Eigen::DagPivoting::None)
        require(m_subject.info() != Eigen::Success, "a silent NaN");
    } catch (const std::logic_error&) {
      // It has Schur variables, or no triangular form.
    }
  }
  ask(Query::Solve, Grid(m_order, 1));
}

}  // namespace dagchol::model

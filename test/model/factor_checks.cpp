// SPDX-License-Identifier: MPL-2.0
// The queries that show a factor, or a part of one.
#include "model/checks.h"

namespace dagchol::model {
namespace {

Grid withUnitDiagonal(Grid lower) {
  for (int k = 0; k < lower.rows; ++k) lower(k, k) = 1;
  return lower;
}

}  // namespace

// Split pairs and hidden growth may cost it the 6 digits that the manual allows, and an estimate of that may fall
// short.
long double Checks::toleranceOfShownFactor() const {
  const long double unit = m_subject.species.roundingUnit();
  if (m_whole.negative == 0) return tolerance();
  return std::pow(unit, 0.58) * (m_subject.species.isSingle ? 100 : m_expected.mayHideGrowth ? 1e5 : 200);
}

void Checks::factor() {
  const bool hermitian = m_subject.species.hermitian;
  const bool withDiagonal = m_expected.setup.withDiagonal;
  std::optional<Grid> lower;
  std::optional<Grid> permutation;
  Grid diagonal = withUnitDiagonal({m_order, m_order});
  const std::optional<Grid> kept = ask(Query::KeptL);
  try {
    for (const int which : m_random.permutation(3)) {
      if (which == 0) lower = answer(Query::L);
      if (which == 1) permutation = answer(Query::P);
      if (which == 2 && withDiagonal) diagonal = *answer(Query::MatrixD);
    }
  } catch (const std::logic_error&) {
    return require(m_subject.statistics().twoByTwoPivots > 0 || m_whole.negative != 0, "matrixL() has thrown");
  }
  require(!kept || kept->entries == lower->entries || (kept->rows > 0 && std::isnan((*kept)(0).real())),
          "a view that was kept shows another L");
  if (const std::optional<Grid> upper = answer(Query::U))
    require(upper->entries == mirrored(*lower, hermitian).entries, "U is not the mirror image of L");
  require(answer(Query::Pinv)->entries == mirrored(*permutation, false).entries, "Pinv is not the inverse of P");

  const Grid l = withDiagonal ? withUnitDiagonal(*lower) : *lower;
  const Grid u = mirrored(l, hermitian);
  const Grid units = *permutation * m_whole.units;
  const Grid bound = sizes(l) * sizes(diagonal) * sizes(u) + units * mirrored(units, false);
  compare(l * diagonal * u, *permutation * m_whole.matrix * mirrored(*permutation, false),
          Wide(toleranceOfShownFactor() * (m_subject.statistics().updatedColumns > 0 ? m_whole.condition : 1)) * bound,
          "L D L'");

  const Grid b = rounded(*permutation * randomLoads());
  if (m_whole.negative == 0 && !withDiagonal) {
    if (const std::optional<Grid> x = answer(Query::SolveWithViews, b))
      compare(l * (u * *x), b, Wide(tolerance()) * (bound * sizes(*x)), "L U times the views' solution");
  }
  if (!withDiagonal) return;
  const Grid pivots = *answer(Query::VectorD);
  long double logarithm = 0;
  int negative = 0;
  for (const Wide pivot : pivots.entries) logarithm += std::log(std::abs(pivot)), negative += pivot.real() < 0;
  require(!hermitian || negative == m_whole.negative, "the signs of vectorD() are not the inertia");
  if (m_expected.mayHideGrowth) return;
  compare({1, 1, logarithm}, {1, 1, m_whole.logAbsDeterminant},
          {1, 1, toleranceOfShownFactor() * (m_order * m_whole.condition + 1)},
          "the logarithm of the product of vectorD()");
}

void Checks::halves() {
  const Grid b = randomLoads();
  const Grid x = m_whole.inverse * b;
  const Grid half = *answer(Query::Forward, b);
  const bool isDefinite = m_whole.negative == 0;
  const long double error = toleranceOfShownFactor();
  compare(*answer(Query::Backward, half), x, Wide(error) * boundOn(m_whole, x), "a solution by halves");
  if (!isDefinite || m_random.chance(0.5)) return;
  std::optional<Grid> lower;
  try {
    lower = answer(Query::L);
  } catch (const std::logic_error&) {
    return;
  }
  const Grid l = m_expected.setup.withDiagonal ? withUnitDiagonal(*lower) : *lower;
  const Grid permutation = *answer(Query::P);
  // A mild 2x2 pivot of a definite matrix is split, and any other is not taken.
  compare(l * half, permutation * b,
          Wide(error * m_whole.condition * m_order) * (permutation * m_whole.units) * Grid(1, b.cols, 1),
          "L times the forward half");
}

void Checks::condensation() {
  const std::vector<int>& schur = m_expected.schur;
  const std::vector<int>& interior = m_expected.interior;
  const Reference& inner = m_expected.eliminated;
  const Grid b = randomLoads();
  const std::vector<int> columns = range(b.cols);
  const Grid across = part(m_whole.matrix, schur, interior);
  const Grid down = part(m_whole.matrix, interior, schur);
  const Grid schurUnits = part(m_whole.units, schur, {0});
  // The size of each column of [-A_II^-1 A_IS; I], in the units of the rows.
  const Grid length = schurUnits + sizes(across * inner.inverse) * inner.units;
  const Wide error = tolerance() * (inner.negative == 0 ? 1 : 10);
  const Grid free = inner.inverse * part(b, interior, columns);
  const Grid load = mirrored(inner.units, false) * sizes(free) + Grid(1, b.cols, 1);
  for (const int which : m_random.permutation(3)) {
    if (which == 0) {
      compare(*answer(Query::SchurComplement), part(m_whole.matrix, schur, schur) - across * inner.inverse * down,
              error * (length * mirrored(length, false)), "schurComplement()");
    }
    if (which == 1)
      compare(*answer(Query::Condense, b), part(b, schur, columns) - across * free, error * (length * load),
              "condense()");
    if (which != 2) continue;
    const Grid numbers = randomGrid(m_random, m_subject.species, schurUnits.rows, b.cols);
    const Grid known =
        rounded(Grid::of(numbers.rows, b.cols, [&](int row, int col) { return numbers(row, col) / schurUnits(row); }));
    const Grid x = *answer(Query::Expand, b, known);
    compare(part(x, schur, columns), known, {known.rows, known.cols}, "the interface of expand()");
    compare(part(x, interior, columns), free - inner.inverse * down * known,
            error * (inner.reach * (load + mirrored(length, false) * sizes(known))), "expand()");
  }
  for (const Query query : {Query::L, Query::Forward}) {
    try {
      ask(query, b);
    } catch (const std::logic_error&) {
      continue;
    }
    throw Mismatch{"a member that needs the whole factor has not thrown"};
  }
}

}  // namespace dagchol::model

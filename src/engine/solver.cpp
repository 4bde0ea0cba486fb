// SPDX-License-Identifier: MPL-2.0
#include "engine/solver.h"

#include "analysis/cost_model.h"
#include "solve/selected_inverse.h"
#include "solve/solve.h"
#include "support/huge_pages.h"

namespace dagchol {

template <class Scalar>
double Solver<Scalar>::solveSeconds(Offset vectors) const {
  const auto entries = static_cast<double>(m_factorizer.statistics.storedEntries);
  return entries * (cost::kSolveEntry + cost::kSolveEntryAgain * static_cast<double>(vectors - 1));
}

template <class Scalar>
void Solver<Scalar>::substitute(Sweeps sweeps, Columns<const Scalar> b, Columns<Scalar> x) const {
  if (m_plan.columns && b.count == 1) return dagchol::solve(*m_plan.columns, sweeps, b, x, Executor::serial());
  const auto executor = executorFor(solveSeconds(b.count));
  if (m_plan.columns) return dagchol::solve(*m_plan.columns, sweeps, b, x, *executor);

  const std::unique_lock<std::mutex> lock(m_plan.solveMutex, std::try_to_lock);
  Buffer<Real> own;
  Buffer<Real>& memory = lock.owns_lock() ? m_plan.solveMemory : own;
  const Real* const scale = m_factorizer.scale();
  const RowMapping<Real> outer{m_plan.position.data(), scale};
  if (sweeps == Sweeps::Both) return dagchol::solve(*m_plan.nodal, sweeps, b, outer, x, outer, memory, *executor);

  // The halves meet in the order and the scale of the L that the caller sees. The backward half takes the Schur
  // variables' solution there, which is scaled like the forward half's result.
  const std::vector<Index>& order = m_plan.order();
  const Index interior = sizeOf(order) - sizeOf(m_factorizer.constraints.schur);
  std::vector<Index> position(order.size());
  std::vector<Real> factors(scale ? order.size() : 0);
  for (Index k = 0; k < sizeOf(order); ++k) {
    position[k] = m_plan.position[order[k]];
    if (scale) factors[k] = sweeps == Sweeps::Backward && k < interior ? scale[order[k]] : 1 / scale[order[k]];
  }
  const RowMapping<Real> middle{position.data(), scale ? factors.data() : nullptr};
  const bool forward = sweeps == Sweeps::Forward;
  dagchol::solve(*m_plan.nodal, sweeps, b, forward ? outer : middle, x, forward ? middle : outer, memory, *executor);
}

template <class Scalar>
void Solver<Scalar>::solve(Columns<const Scalar> b, Columns<Scalar> x) const {
  const int steps = m_settings.options.maxRefinementSteps;
  if (!m_factorizer.indefinite || steps <= 0) return substitute(Sweeps::Both, b, x);
  const auto once = [this](Columns<const Scalar> right, Columns<Scalar> left) {
    substitute(Sweeps::Both, right, left);
  };
  solveRefined(
      System<Scalar>{m_factorizer.pattern, m_factorizer.values, m_factorizer.form.hermitian, m_factorizer.norm(), once},
      steps, b, x, *executorFor(solveSeconds(b.count)));
}

template <class Scalar>
Values<Scalar> Solver<Scalar>::inverse(bool withOffDiagonal) const {
  const Pattern& pattern = m_factorizer.pattern;
  Values<Scalar> result{largeVector<Scalar>(pattern.size()),
                        largeVector<Scalar>(withOffDiagonal ? pattern.entries() : 0)};
  if (pattern.size() == 0) return result;
  selectedInverse(*m_plan.nodal, result.diagonal.data(), withOffDiagonal ? result.offDiagonal.data() : nullptr,
                  *executorFor(m_plan.seconds()));
  const Real* const scale = m_factorizer.scale();
  for (Index col = 0; scale && col < pattern.size(); ++col) {
    result.diagonal[col] *= scale[col] * scale[col];
    for (Index e = pattern.start[col]; withOffDiagonal && e < pattern.start[col + 1]; ++e) {
      result.offDiagonal[e] *= scale[col] * scale[pattern.row[e]];
    }
  }
  return result;
}

template <class Scalar>
auto Solver<Scalar>::reciprocalCondition() const -> Real {
  // As on Eigen's dense solvers.
  if (m_factorizer.pattern.size() == 0) return std::numeric_limits<Real>::infinity();
  if (m_factorizer.statistics.pivoted) {
    const Diagonal<Scalar>& diagonal = m_plan.nodal->diagonal;
    for (Index k = 0; k < sizeOf(diagonal.pivots); k += diagonal.startsPair(k) ? 2 : 1) {
      if (!diagonal.startsPair(k) && diagonal.pivots[k] == Scalar(0)) return 0;
    }
  }
  const auto once = [this](Columns<const Scalar> right, Columns<Scalar> left) {
    substitute(Sweeps::Both, right, left);
  };
  const System<Scalar> system{m_factorizer.pattern, m_factorizer.values, m_factorizer.form.hermitian,
                              m_factorizer.norm(), once};
  const double inverseNorm = estimateInverseNorm(system);
  return std::isfinite(inverseNorm) ? static_cast<Real>(1 / inverseNorm / system.norm) : 0;
}

DAGCHOL_INSTANTIATE(Solver);

}  // namespace dagchol

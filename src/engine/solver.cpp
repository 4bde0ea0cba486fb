// SPDX-License-Identifier: MPL-2.0
#include "engine/solver.h"

#include "analysis/cost_model.h"
#include "solve/selected_inverse.h"

namespace dagchol {

template <class Scalar>
std::shared_ptr<const Executor> Solver<Scalar>::executorFor(Offset vectors) const {
  const double perEntry = cost::kSolveEntry + cost::kSolveEntryAgain * static_cast<double>(vectors - 1);
  const bool serial = m_plan.columns && vectors == 1;
  return m_factorizer.executorFor(serial ? 0 : static_cast<double>(m_plan.storedEntries()) * perEntry, m_settings);
}

template <class Scalar>
void Solver<Scalar>::substitute(Columns<const Scalar> b, Columns<Scalar> x) const {
  if (m_plan.columns && b.count == 1)
    return solve(*m_plan.columns, m_middle, Sweeps::Both, b, x, m_memory.substitution, Executor::serial());
  const auto executor = executorFor(b.count);
  if (m_plan.columns) return solve(*m_plan.columns, m_middle, Sweeps::Both, b, x, m_memory.substitution, *executor);
  const RowMapping<Real> outer{m_plan.position.data(), m_factorizer.scale()};
  solve(*m_plan.nodal, m_middle, Sweeps::Both, b, outer, x, outer, m_memory.substitution, *executor);
}

template <class Scalar>
void Solver<Scalar>::sweep(Sweeps sweeps, const Array<Index>& order, Columns<const Scalar> b, Columns<Scalar> x) const {
  const auto executor = executorFor(b.count);
  if (m_plan.columns) return solve(*m_plan.columns, m_middle, sweeps, b, x, m_memory.substitution, *executor);

  // The backward half takes the Schur variables' solution, which is scaled like the forward half's result.
  const Real* const scale = m_factorizer.scale();
  const Index interior = sizeOf(order) - sizeOf(m_factorizer.constraints.schur);
  const bool moved = &order != &m_plan.nodal->order();
  Array<Index> position(moved ? order.size() : 0);
  Array<Real> factors(scale ? order.size() : 0);
  for (Index k = 0; k < sizeOf(position); ++k) position[k] = m_plan.position[order[k]];
  for (Index k = 0; k < sizeOf(factors); ++k) {
    factors[k] = sweeps == Sweeps::Backward && k < interior ? scale[order[k]] : 1 / scale[order[k]];
  }
  const RowMapping<Real> outer{m_plan.position.data(), scale};
  const RowMapping<Real> middle{moved ? position.data() : nullptr, scale ? factors.data() : nullptr};
  solve(*m_plan.nodal, m_middle, sweeps, b, sweeps == Sweeps::Forward ? outer : middle, x,
        sweeps == Sweeps::Backward ? outer : middle, m_memory.substitution, *executor);
}

template <class Scalar>
Values<Scalar> Solver<Scalar>::inverse(bool withOffDiagonal) const {
  const Pattern& pattern = m_factorizer.pattern();
  Values<Scalar> result{Array<Scalar>(pattern.size()), Array<Scalar>(withOffDiagonal ? pattern.entries() : 0)};
  if (pattern.size() == 0) return result;
  selectedInverse(*m_plan.nodal, result.diagonal.data(), withOffDiagonal ? result.offDiagonal.data() : nullptr,
                  *m_factorizer.executorFor(m_plan.seconds(), m_settings));
  const Real* const scale = m_factorizer.scale();
  for (Index col = 0; scale && col < pattern.size(); ++col) {
    result.diagonal[col] = result.diagonal[col] * scale[col] * scale[col];
    for (Index e = pattern.start[col]; withOffDiagonal && e < pattern.start[col + 1]; ++e) {
      result.offDiagonal[e] = result.offDiagonal[e] * scale[col] * scale[pattern.row[e]];
    }
  }
  return result;
}

DAGCHOL_INSTANTIATE(Solver);

}  // namespace dagchol

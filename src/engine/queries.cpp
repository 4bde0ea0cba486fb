// SPDX-License-Identifier: MPL-2.0
#include "engine/queries.h"

#include "rank/null_space.h"
#include "solve/condition.h"
#include "solve/refinement.h"

namespace dagchol {
namespace {

/// A factor in single precision, or one that has been updated, may take this many steps whatever the options say.
constexpr int kStepsToFullPrecision = 12;
/// In rounding units: the error that is put up with after updates of a definite factor, which is not refined otherwise.
constexpr double kAfterUpdates = 32;
/// In rounding units: a refined error below this is no sign that the factor is too poor.
constexpr double kNearRounding = 64;
/// The workspace for refining more columns than these is not kept.
constexpr Offset kColumnsKept = 2;

}  // namespace

template <class Scalar>
void Queries<Scalar>::fillWithNaN(Columns<Scalar> x, Offset rows) const {
  for (Offset r = 0; r < x.count; ++r) std::fill_n(x.column(r), rows, Scalar(std::numeric_limits<Real>::quiet_NaN()));
}

template <class Scalar>
template <class Visit>
auto Queries<Scalar>::withSystem(const Factorizer<Scalar>* factorizer, Offset vectors, const Visit& visit) const {
  const Factorizer<Scalar>& matrix = factorizer ? *factorizer : m_factors.matrix();
  const bool hermitian = matrix.form.hermitian;
  if (!factorizer && m_factors.single) {
    const SingleFactor<Scalar>& single = *m_factors.single;
    const auto solve = [&](Columns<const Scalar> b, Columns<Scalar> x) {
      single.substitute(b, x, m_settings, m_memory.single);
    };
    const auto scaleOf = [&](Index unknown) { return single.scale[unknown]; };
    return visit(System<Scalar>{matrix.pattern(), matrix.values, hermitian, solve, scaleOf},
                 *Solver<SingleOf<Scalar>>(single.factorizer, m_settings, m_memory.single).executorFor(vectors));
  }
  const Solver<Scalar> solver(matrix, m_settings, m_memory.full, factorizer ? nullptr : &m_factors.updates.productForm);
  const auto solve = [&](Columns<const Scalar> b, Columns<Scalar> x) { solver.substitute(b, x); };
  const auto scaleOf = [&](Index unknown) { return matrix.scaleOf(unknown); };
  System<Scalar> system{matrix.pattern(), matrix.values, hermitian, solve, scaleOf};
  if (!factorizer) system.extra = m_factors.updates.modification.outside();
  return visit(system, *solver.executorFor(vectors));
}

template <class Scalar>
bool Queries<Scalar>::isPlain() const {
  const Eigen::DagOptions& options = m_settings.options;
  return m_factors.mainIsExplicit() && m_factors.matrix().constraints.schur.empty() &&
         (options.maxRefinementSteps <= 0 || (!m_factors.isIndefinite() && !(options.refinementTarget > 0)));
}

template <class Scalar>
void Queries<Scalar>::solve(Columns<const Scalar> b, Columns<Scalar> x) const {
  if (isPlain()) return Solver<Scalar>(m_factors.matrix(), m_settings, m_memory.full).substitute(b, x);
  solveAndRefine(b, x);
}

template <class Scalar>
Eigen::DagSolveReport Queries<Scalar>::solveAndRefine(Columns<const Scalar> b, Columns<Scalar> x) const {
  Buffer<Scalar> passing;
  Buffer<Scalar> passingCopy;
  Buffer<Scalar>& memory = b.count <= kColumnsKept ? m_memory.full.refinement : passing;
  const auto refine = [&](const Factorizer<Scalar>* factorizer, RefinementGoal goal) {
    return withSystem(factorizer, b.count, [&](const System<Scalar>& system, const Executor& executor) {
      return solveRefined(system, goal, b, x, memory, executor);
    });
  };
  const RefinementGoal goal{m_settings.options.refinementTarget, m_settings.options.maxRefinementSteps};
  if (!m_factors.mainIsExplicit()) {
    if (b.data == x.data) {
      // It may be needed again.
      const Columns<Scalar> copy{(b.count <= kColumnsKept ? m_memory.original : passingCopy).reserve(m_size * b.count),
                                 m_size, b.count};
      for (Offset r = 0; r < b.count; ++r) std::copy_n(b.column(r), m_size, copy.column(r));
      b = {copy.data, m_size, b.count};
    }
    const bool lenient = !m_factors.single && !m_factors.isIndefinite() && goal.target == 0;
    const Eigen::DagSolveReport report = refine(nullptr, {lenient ? kAfterUpdates * kEpsilon<Scalar> : goal.target,
                                                          std::max(goal.mostSteps, kStepsToFullPrecision)});
    // Nothing mends a right-hand side with a NaN in it, or reaches a target below the rounding errors.
    const auto finite = [&](Offset r) { return std::all_of(b.column(r), b.column(r) + m_size, isFinite<Scalar>); };
    bool mendable = !report.converged && report.backwardError > kNearRounding * kEpsilon<Scalar>;
    for (Offset r = 0; r < b.count && mendable; ++r) mendable = finite(r);
    if (!mendable) return report;
  }
  if (const ShownFactor<Scalar>* whole = m_factors.factorFor(Need::Whole, m_settings))
    return refine(&whole->factorizer, goal);
  fillWithNaN(x, m_size);
  return {};
}

template <class Scalar>
void Queries<Scalar>::solve(const SparseColumns<Scalar>& b, Columns<Scalar> x) const {
  adviseHugePages(x.data, x.stride * x.count * sizeof(Scalar));
  if (isPlain() && m_factors.matrix().plan->nodal)
    return PathSolver<Scalar>(m_factors.matrix(), m_settings, m_memory.full).solve(b, x);
  for (Index col = 0; col < b.count(); ++col) {
    std::fill_n(x.column(col), m_size, Scalar(0));
    for (Offset p = b.start[col]; p < b.start[col + 1]; ++p) x.column(col)[b.row[p]] = b.value[p];
  }
  solve({x.data, x.stride, x.count}, x);
}

template <class Scalar>
void Queries<Scalar>::sweep(Sweeps sweeps, Columns<const Scalar> b, Columns<Scalar> x) const {
  const Factorizer<Scalar>& main = m_factors.matrix();
  // L times the product form is then the new L, in the order that the caller sees.
  if (!m_factors.updates.empty() && m_factors.orderIsFinal() && !m_factors.isIndefinite() && !main.plan->isFixed()) {
    return Solver<Scalar>(main, m_settings, m_memory.full, &m_factors.updates.productForm)
        .sweep(sweeps, m_factors.main.order(), b, x);
  }
  const ShownFactor<Scalar>* const factor = m_factors.factorFor(Need::Explicit, m_settings);
  if (!factor) return fillWithNaN(x, m_size);
  const auto applyMultipliers = [&](Real sign) {
    for (const SplitPair<Scalar>& pair : factor->shown.pairs) {
      for (Offset r = 0; r < x.count && pair.isMild; ++r)
        x.column(r)[pair.position + 1] += sign * pair.multiplier * x.column(r)[pair.position];
    }
  };
  if (sweeps == Sweeps::Backward && !factor->shown.pairs.empty()) {
    for (Offset r = 0; r < x.count && b.data != x.data; ++r) std::copy_n(b.column(r), m_size, x.column(r));
    applyMultipliers(1);
    b = {x.data, x.stride, x.count};
  }
  Solver<Scalar>(factor->factorizer, m_settings, m_memory.full).sweep(sweeps, factor->order(), b, x);
  if (sweeps == Sweeps::Forward) applyMultipliers(-1);
}

template <class Scalar>
Values<Scalar> Queries<Scalar>::inverse(bool withOffDiagonal) const {
  if (const ShownFactor<Scalar>* factor = m_factors.factorFor(Need::Invertible, m_settings))
    return Solver<Scalar>(factor->factorizer, m_settings, m_memory.full).inverse(withOffDiagonal);
  const Scalar unknown = std::numeric_limits<Real>::quiet_NaN();
  return {Array<Scalar>(m_size, unknown), Array<Scalar>(m_factors.matrix().pattern().entries(), unknown)};
}

template <class Scalar>
void Queries<Scalar>::inverseBlock(const Array<Index>& rows, const Array<Index>& cols, Columns<Scalar> block) const {
  if (m_factors.mainIsExplicit()) {
    const ShownFactor<Scalar>* const factor = m_factors.factorFor(Need::Accurate, m_settings);
    if (!factor) return fillWithNaN(block, sizeOf(rows));
    return PathSolver<Scalar>(factor->factorizer, m_settings, m_memory.full).inverseBlock(rows, cols, block);
  }
  // Refined solves cost less than a second factor.
  Array<Scalar> memory(Offset{m_size} * std::min(sizeOf(cols), Vectors<Scalar>::kMostWidth));
  for (Index first = 0; first < sizeOf(cols); first += Vectors<Scalar>::kMostWidth) {
    const Columns<Scalar> x{memory.data(), m_size, std::min(sizeOf(cols) - first, Vectors<Scalar>::kMostWidth)};
    solve(SparseColumns<Scalar>::unitVectors({cols.data() + first, cols.data() + first + x.count}), x);
    for (Offset j = 0; j < x.count; ++j) {
      for (Index i = 0; i < sizeOf(rows); ++i) block.column(first + j)[i] = x.column(j)[rows[i]];
    }
  }
}

template <class Scalar>
auto Queries<Scalar>::reciprocalCondition() const -> Real {
  // As on Eigen's dense solvers.
  if (m_size == 0) return std::numeric_limits<Real>::infinity();
  const Factorizer<Scalar>* factorizer = nullptr;
  if (m_factors.mainIsExplicit()) {
    const ShownFactor<Scalar>* const whole = m_factors.factorFor(Need::Whole, m_settings);
    if (!whole || !whole->factorizer.findings.free.empty()) return 0;
    factorizer = &whole->factorizer;
  }
  return withSystem(factorizer, 1, [](const System<Scalar>& system, const Executor&) {
    const double inverseNorm = estimateInverseNorm(system);
    return std::isfinite(inverseNorm) ? static_cast<Real>(1 / inverseNorm / oneNorm(system)) : 0;
  });
}

template <class Scalar>
void Queries<Scalar>::nullSpace(Columns<Scalar> basis) const {
  const ShownFactor<Scalar>* const whole = m_factors.factorFor(Need::Whole, m_settings);
  if (!whole || sizeOf(whole->factorizer.findings.free) != basis.count) return fillWithNaN(basis, m_size);
  withSystem(&whole->factorizer, 1, [&](const System<Scalar>& system, const Executor&) {
    spanNullSpace(system, whole->factorizer.findings.free, basis);
  });
}

DAGCHOL_INSTANTIATE(Queries);

}  // namespace dagchol

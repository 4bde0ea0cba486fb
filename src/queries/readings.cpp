// SPDX-License-Identifier: MPL-2.0
#include "queries/readings.h"

#include "direct/inverse_block.h"
#include "direct/inverse_product.h"
#include "graph/large_vector.h"
#include "matrix/symmetric_output.h"
#include "queries/solves.h"
#include "solve/condition.h"
#include "solve/null_space.h"
#include "support/test_hooks.h"

namespace dagchol {
namespace {

const Failure kNotTriangular{Failure::Kind::NotTriangular, -1, {}};
const Failure kTooManyEntries{Failure::Kind::TooManyEntries, -1, {}};

/// An estimate needs only a digit, but growth may leave an unrefined solve none.
constexpr int kStepsForAnEstimate = 2;
constexpr double kErrorOfAnEstimate = 256;

}  // namespace

template <class Scalar>
void Readings<Scalar>::pivots(PivotUse use, PivotArrays<Scalar>& arrays) const {
  const Policy<Scalar>& policy = m_solver.policy;
  if (use == PivotUse::Determinant && policy.direct()) {
    m_onDemand.stable(Extent::WholeMatrix, Unrefined::Determinant, m_solver, m_job).writePivots(use, arrays);
    return;
  }
  const Factor<Scalar>& factor = use == PivotUse::Shown ? *policy.factor() : m_onDemand.ofWhole(m_solver, m_job);
  if ((use != PivotUse::Shown || policy.orderIsFinal()) && factor.writePivots(use, arrays)) return;
  if (use != PivotUse::Shown) m_onDemand.requireUsableSum(m_solver);
  shownFactor().writePivots(use, arrays);
}

template <class Scalar>
const Failure* Readings<Scalar>::lowerFactor(SparseSink<Scalar> sink, Stamp& stamp) const {
  using Eigen::DagPivoting;
  const DirectFactor<Scalar>& factor = shownFactor();
  DAGCHOL_ASSERT(!m_solver.policy.orderIsFinal() || factor.order() == m_solver.policy.factor()->order());
  const bool showsPairs =
      m_solver.policy.rules().pivoting == DagPivoting::Threshold || m_job.settings.pivoting == DagPivoting::Threshold;
  if (!factor.isTriangular() && !showsPairs) return &kNotTriangular;
  const bool withPattern = std::exchange(stamp, 0) != factor.stamp();
  SparseArrays<Scalar> lower;
  if (!sink.provide(sink.context, withPattern ? factor.decomposition->entriesOfL() : -1, lower))
    return &kTooManyEntries;
  factor.writeL(withPattern, lower, m_job);
  stamp = factor.stamp();
  return nullptr;
}

template <class Scalar>
void Readings<Scalar>::schurComplement(Columns<Scalar> complement) const {
  if (const auto* const factor = m_onDemand.condensing(m_solver)) return factor->writeComplement(complement);
  m_onDemand.stable(Extent::UpToSchurVariables, Unrefined::Condensation, m_solver, m_job).writeComplement(complement);
}

template <class Scalar>
const Failure* Readings<Scalar>::selectedInverse(SparseSink<Scalar> sink) const {
  const auto write = [&](const Pattern& pattern, const Values<Scalar>& values) -> const Failure* {
    SparseArrays<Scalar> inverse;
    if (!sink.provide(sink.context, symmetricEntries(pattern), inverse)) return &kTooManyEntries;
    writeSymmetric(pattern, values, m_solver.policy.form().hermitian, inverse.start, inverse.row, inverse.values,
                   *m_job.executorFor(cost::kEntry * pattern.entries()));
    return nullptr;
  };
  // With a dense term the result is dense, and only a factor of the sum has all its places.
  if (m_solver.matrix.resistsMerging() && !m_solver.matrix.hasUnmergeableTerm()) {
    Pattern pattern;
    if (const auto values = m_onDemand.bordered(m_solver, m_job).inverse(pattern, m_job))
      return write(pattern, *values);
  }
  m_onDemand.requireUsableSum(m_solver);
  const DirectFactor<Scalar>& factor = invertible();
  return write(*factor.problem().pattern, factor.inverse(true, m_job));
}

template <class Scalar>
void Readings<Scalar>::solveForEach(const SparseColumns<Scalar>& b,
                                    FunctionRef<void(Index, const Scalar*)> take) const {
  const Index size = m_solver.matrix.size();
  Array<Scalar> memory(Offset{size} * std::min(b.count(), Vectors<Scalar>::kMostWidth));
  for (Index first = 0; first < b.count(); first += Vectors<Scalar>::kMostWidth) {
    const Columns<Scalar> x{memory.data(), size, std::min(b.count() - first, Vectors<Scalar>::kMostWidth)};
    SparseColumns<Scalar> some;
    for (Index j = 0; j < x.count; ++j) some.append(b, first + j);
    Solves<Scalar>(m_solver, m_onDemand, m_job).solve(some, x);
    for (Index j = 0; j < x.count; ++j) take(first + j, x.column(j));
  }
}

template <class Scalar>
void Readings<Scalar>::inverseDiagonal(Scalar* diagonal) const {
  const Index size = m_solver.matrix.size();
  const Factor<Scalar>& main = *m_solver.policy.factor();
  if (m_solver.matrix.hasUnmergeableTerm() && main.estimateInverseDiagonal(diagonal, m_job)) {
    const Array<Index> left = indicesWhere(size, ForkJoin(), [&](Index k) { return !isFinite(diagonal[k]); });
    solveForEach(SparseColumns<Scalar>::unitVectors(spanOf(left)),
                 [&](Index j, const Scalar* x) { diagonal[left[j]] = x[left[j]]; });
    for (Index k = 0; m_solver.policy.form().hermitian && k < size; ++k) diagonal[k] = std::real(diagonal[k]);
    return;
  }
  if (m_solver.matrix.resistsMerging()) {
    Pattern pattern;
    const auto values = m_onDemand.bordered(m_solver, m_job).inverse(pattern, m_job);
    if (values) return void(std::copy_n(values->diagonal.begin(), size, diagonal));
    m_onDemand.requireUsableSum(m_solver);
  }
  std::copy_n(invertible().inverse(false, m_job).diagonal.begin(), size, diagonal);
}

template <class Scalar>
void Readings<Scalar>::inverseBlock(const Array<Index>& rows, const Array<Index>& cols, Columns<Scalar> block) const {
  if (m_solver.policy.direct()) return dagchol::inverseBlock(invertible(), rows, cols, block, m_job);
  // Refined solves cost less than a direct factor.
  solveForEach(SparseColumns<Scalar>::unitVectors(spanOf(cols)), [&](Index j, const Scalar* x) {
    for (Index i = 0; i < sizeOf(rows); ++i) block.column(j)[i] = x[rows[i]];
  });
}

template <class Scalar>
void Readings<Scalar>::inverseProduct(const SparseColumns<Scalar>& w, Columns<Scalar> product) const {
  if (m_solver.policy.direct()) return dagchol::inverseProduct(invertible(), w, product, m_job);
  const bool hermitian = m_solver.policy.form().hermitian;
  solveForEach(w, [&](Index col, const Scalar* x) {
    for (Index row = col; row < w.count(); ++row) {
      Scalar sum = 0;
      for (Offset p = w.start[row]; p < w.start[row + 1]; ++p) sum += times(mirror(w.value[p], hermitian), x[w.row[p]]);
      if (hermitian && row == col) sum = std::real(sum);
      product.column(row)[col] = mirror(sum, hermitian);
      product.column(col)[row] = sum;
    }
  });
}

template <class Scalar>
RealOf<Scalar> Readings<Scalar>::reciprocalCondition() const {
  using Real = RealOf<Scalar>;
  // As on Eigen's dense solvers.
  if (m_solver.matrix.size() == 0) return std::numeric_limits<Real>::infinity();
  if (m_solver.policy.direct() && !shownFactor().findings.free.empty()) return 0;
  const Factor<Scalar>& factor = m_onDemand.ofWhole(m_solver, m_job);
  return withSystem<Scalar>(m_solver.matrix.whole(), factor, m_job, [&](const System<Scalar>& system) {
    const auto solve = [&](Columns<const Scalar> b, Columns<Scalar> x) {
      // Beside a penalty, refinement may diverge, and only a checked solve notices.
      if (factor.isIndefinite() && factor.hasRoughHalves())
        return void(Solves<Scalar>(m_solver, m_onDemand, m_job).solve(b, x, false));
      const bool refines = factor.isIndefinite() && m_solver.matrix.stiffness() != Stiffness::Overwhelming;
      const double target = kErrorOfAnEstimate * kEpsilon<Scalar>;
      if (!refines) return void(factor.approach(system, target, b, x, m_job));
      refineWith(factor, system, {target, kStepsForAnEstimate}, b, x, m_job);
    };
    const double inverseNorm = estimateNorm<Scalar>(system.size(), system.matrix.hermitian, solve);
    return std::isfinite(inverseNorm) ? static_cast<Real>(1 / inverseNorm / oneNorm(system.matrix)) : 0;
  });
}

template <class Scalar>
void Readings<Scalar>::nullSpace(Columns<Scalar> basis) const {
  const DirectFactor<Scalar>& factor = shownFactor();
  const Array<Index>& free = factor.findings.free;
  // Only damage behind a stream's checksum can make the counts differ.
  if (sizeOf(free) != basis.count) return;
  withSystem<Scalar>(m_solver.matrix.whole(), factor, m_job,
                     [&](const System<Scalar>& system) { spanNullSpace(system, free, basis); });
}

DAGCHOL_INSTANTIATE(Readings);

}  // namespace dagchol

// SPDX-License-Identifier: MPL-2.0
#include "queries/pseudo_inverse.h"

#include "queries/readings.h"
#include "queries/solves.h"

namespace dagchol {
namespace {

const Failure kRankIsUnknown{
    Failure::Kind::NoFactor, -1,
    "the matrix is singular, or nearly so, and this member needs its rank: factorize it as L D "
    "L^* with setAllowSingular(true), and with pivoting"};

/// A second projection removes the rounding errors of the first, which matter if little of the vector is left.
constexpr int kProjections = 2;
/// The share of its digits that an entry of the diagonal may lose to cancellation.
constexpr double kMostDigitsLost = 0.4;

/// The sum of x y, with no conjugate.
template <class Scalar>
Scalar dot(const Scalar* x, const Scalar* y, Index size) {
  DoubleOf<Scalar> sum = 0;
  for (Index k = 0; k < size; ++k) sum += times(x[k], y[k]);
  return static_cast<Scalar>(sum);
}

/// By elimination with partial pivoting, which spoils the square matrix.
template <class Scalar>
double logAbsDeterminantOf(Columns<Scalar> matrix) {
  double logarithm = 0;
  for (Offset k = 0; k < matrix.count; ++k) {
    Scalar* const pivot = matrix.column(k);
    const Offset row = std::max_element(pivot + k, pivot + matrix.count,
                                        [](Scalar a, Scalar b) { return magnitude(a) < magnitude(b); }) -
                       pivot;
    for (Offset col = k; col < matrix.count; ++col) std::swap(matrix.column(col)[k], matrix.column(col)[row]);
    logarithm += std::log(double{std::abs(pivot[k])});
    for (Offset col = k + 1; col < matrix.count && pivot[k] != Scalar(0); ++col) {
      const Scalar share = over(matrix.column(col)[k], pivot[k]);
      for (Offset i = k; i < matrix.count; ++i) matrix.column(col)[i] -= times(share, pivot[i]);
    }
  }
  return logarithm;
}

}  // namespace

template <class Scalar>
PseudoInverse<Scalar>::PseudoInverse(Factorized<Scalar> solver, OnDemandFactors<Scalar>& onDemand, const Job& job)
    : m_solver(solver), m_onDemand(onDemand), m_job(job), m_sparseZ(size()) {
  const Policy<Scalar>& policy = solver.policy;
  if (!onDemand.ofWhole(solver, job).hasDoubtfulPivots()) return;
  onDemand.requireUsableSum(solver);
  const DirectFactor<Scalar>& factor = onDemand.shown(Extent::WholeMatrix, solver, job);
  if (!factor.hasDoubtfulPivots()) return;
  if (policy.rules().singular != Singular::Reveal || !factor.decomposition->isPivoted())
    throw NoFactor{&kRankIsUnknown};
  if (factor.findings.free.empty()) return;
  m_singular = &factor;
  m_z = onDemand.nullSpace(solver, job);
  for (Offset r = 0; r < m_z.count; ++r) m_sparseZ.include(m_z.column(r));
}

template <class Scalar>
void PseudoInverse<Scalar>::project(Columns<Scalar> x, bool conjugate) const {
  for (Offset r = 0; r < x.count; ++r) {
    for (int step = 0; step < kProjections; ++step) m_sparseZ.removeFrom(x.column(r), conjugate);
  }
}

template <class Scalar>
void PseudoInverse<Scalar>::solve(Columns<const Scalar> b, Columns<Scalar> x) const {
  if (!m_singular) return void(Solves<Scalar>(m_solver, m_onDemand, m_job).solve(b, x, false));
  for (Offset r = 0; r < b.count && b.data != x.data; ++r) std::copy_n(b.column(r), size(), x.column(r));
  project(x, !hermitian());
  const RefinementGoal goal = SolveCare(m_job.settings.options, true, true, false).goal;
  withSystem<Scalar>(m_solver.matrix.whole(), *m_singular, m_job, [&](const System<Scalar>& system) {
    // Each step is projected on both sides, or the pins would magnify the rounding errors of a slender body.
    const auto step = [&](Columns<const Scalar> residuals, Columns<Scalar> steps) {
      for (Offset r = 0; r < steps.count && residuals.data != steps.data; ++r)
        std::copy_n(residuals.column(r), size(), steps.column(r));
      project(steps, !hermitian());
      system.solve({steps.data, steps.stride, steps.count}, steps);
      project(steps, false);
    };
    solveRefined<Scalar>({system.matrix, step, system.scaleOf}, goal, {x.data, x.stride, x.count}, x, m_job.memory,
                         *m_job.executorFor(m_singular->solveSeconds(x.count)));
  });
}

// With U = G Y and Z^* G = U', that is the diagonal of G - Z U' - (U - Z Z^* U) Z'.
template <class Scalar>
void PseudoInverse<Scalar>::writeDiagonal(Scalar* diagonal) const {
  Readings<Scalar>(m_solver, m_onDemand, m_job).inverseDiagonal(diagonal);
  if (!m_singular) return;
  const Array<Scalar> pinned(diagonal, diagonal + size());
  Array<Scalar> memory(size() * std::min<Offset>(m_z.count, Vectors<Scalar>::kMostWidth));
  for (Offset first = 0; first < m_z.count; first += Vectors<Scalar>::kMostWidth) {
    const Columns<Scalar> u{memory.data(), size(), std::min<Offset>(m_z.count - first, Vectors<Scalar>::kMostWidth)};
    const Scalar* const z = m_z.column(first);
    const Offset entries = size() * u.count;
    for (Offset e = 0; e < entries; ++e) u.data[e] = mirror(z[e], !hermitian());
    m_singular->substitute({u.data, u.stride, u.count}, u, m_job);
    for (Offset e = 0; e < entries; ++e) {
      if (z[e] != Scalar(0)) diagonal[e % size()] -= times(z[e], mirror(u.data[e], hermitian()));
    }
    project(u, false);
    for (Offset e = 0; e < entries; ++e) {
      if (z[e] != Scalar(0)) diagonal[e % size()] -= times(u.data[e], mirror(z[e], hermitian()));
    }
  }
  // G is far larger than A^+ if the units make a null vector tiny at its free unknown. Such entries take a solve each.
  const double mostCancellation = std::pow(double{kEpsilon<Scalar>}, -kMostDigitsLost);
  for (Index k = 0; k < size(); ++k) {
    if (magnitude(pinned[k]) <= mostCancellation * magnitude(diagonal[k])) continue;
    std::fill_n(memory.data(), size(), Scalar(0));
    memory[k] = 1;
    solve({memory.data(), size(), 1}, {memory.data(), size(), 1});
    diagonal[k] = memory[k];
  }
  for (Index k = 0; k < size() && hermitian(); ++k) diagonal[k] = std::real(diagonal[k]);
}

// The product of the eigenvalues that are not zero is that of such pivots, times det(Z'Z) / det(F)^2. F is Z's rows at
// the free unknowns, which Gram-Schmidt has left triangular.
template <class Scalar>
double PseudoInverse<Scalar>::logAbsDeterminant() const {
  Array<Scalar> diagonal(size());
  Array<Scalar> subdiagonal(size());
  PivotArrays<Scalar> pivots{diagonal.data(), subdiagonal.data()};
  Readings<Scalar>(m_solver, m_onDemand, m_job).pivots(PivotUse::Determinant, pivots);
  const auto logOf = [](Scalar value) { return std::log(double{std::abs(value)}); };
  double sum = static_cast<double>(pivots.exponent) * std::log(2.0);
  for (Index k = 0; k < size(); ++k) {
    if (subdiagonal[k] != Scalar(0)) {
      const PivotPair<Scalar> pair{diagonal[k], subdiagonal[k], diagonal[k + 1]};
      sum += logOf(pair.relativeDeterminant(hermitian())) + 2 * logOf(magnitude(pair.b));
      ++k;
    } else if (diagonal[k] != Scalar(0)) {
      sum += logOf(diagonal[k]);
    }
  }
  if (!m_singular) return m_solver.policy.form().withDiagonal ? sum : 2 * sum;

  for (Offset r = 0; r < m_z.count; ++r) {
    const Index free = m_singular->findings.free[r];
    sum += 2 * (logOf(m_singular->scale[free]) - logOf(m_z.column(r)[free]));
  }
  if (hermitian()) return sum;
  Array<Scalar> gram(m_z.count * m_z.count);
  for (Offset e = 0; e < m_z.count * m_z.count; ++e)
    gram[e] = dot(m_z.column(e / m_z.count), m_z.column(e % m_z.count), size());
  return sum + logAbsDeterminantOf<Scalar>({gram.data(), m_z.count, m_z.count});
}

DAGCHOL_INSTANTIATE(PseudoInverse);

}  // namespace dagchol

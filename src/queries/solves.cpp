// SPDX-License-Identifier: MPL-2.0
#include "queries/solves.h"

#include "factor/settings.h"

namespace dagchol {
namespace {

/// A factor that is not a direct one may take this many steps whatever the options say.
constexpr int kStepsToFullPrecision = 12;
/// In rounding units: a refined error below this is no sign that the factor is too poor.
constexpr double kNearRounding = 64;
/// An approximate factor spreads the rounding error of the largest component over all. One that is below this power of
/// the rounding unit, relative to the largest, has too few digits left.
constexpr double kTinyExponent = 0.6;

}  // namespace

template <class Scalar>
SolveResult Solves<Scalar>::solve(Columns<const Scalar> b, Columns<Scalar> x, bool wantsReport) const {
  if (m_solver.policy.direct()) return solveStably(b, x, wantsReport);
  const std::optional<SolveResult> result = m_onDemand.ofWhole(m_solver, m_job).solveAlone(b, x, m_job);
  return result ? *result : solveApproximately(b, x);
}

// Growth that the factor's own units hide may be too much even for refinement.
template <class Scalar>
SolveResult Solves<Scalar>::solveStably(Columns<const Scalar> b, Columns<Scalar> x, bool wantsReport) const {
  const DirectFactor<Scalar>& first = m_onDemand.shown(Extent::WholeMatrix, m_solver, m_job);
  if (!first.isIndefinite() || m_job.settings.options.maxRefinementSteps < 2)
    return solveDirectly(first, b, x, wantsReport);
  const SolveRoom room(m_job.memory.forSecondFactor, b.count);
  b = room.preserve(b, x, m_solver.matrix.size());
  const SolveResult result = solveDirectly(first, b, x, wantsReport);
  // Those units also decide which rows the lenient error forgives.
  const double enough = careFor(first, wantsReport).goal.enough(kEpsilon<Scalar>);
  const bool isRight = result.report.converged && (result.strictError <= enough || first.hasDoubtfulPivots());
  if (isRight || !std::isfinite(result.report.backwardError)) return result;
  const DirectFactor<Scalar>& second = m_onDemand.stable(Extent::WholeMatrix, Unrefined::Solve, m_solver, m_job);
  return &second == &first ? result : solveDirectly(second, b, x, wantsReport);
}

template <class Scalar>
SolveResult Solves<Scalar>::solveDirectly(const DirectFactor<Scalar>& factor, Columns<const Scalar> b,
                                          Columns<Scalar> x, bool wantsReport) const {
  const SolveCare care = careFor(factor, wantsReport);
  if (care.isPlain()) return factor.substitute(b, x, m_job), SolveResult();
  return factor.solve(m_solver.matrix.whole(), care, b, x, m_job);
}

// The strict backward error decides, since only that sees a small component which is wrong.
template <class Scalar>
SolveResult Solves<Scalar>::solveApproximately(Columns<const Scalar> b, Columns<Scalar> x) const {
  const Factor<Scalar>& factor = *m_solver.policy.factor();
  const Eigen::DagOptions& options = m_job.settings.options;
  const Index size = m_solver.matrix.size();
  const SolveRoom room(m_job.memory.original, b.count);
  b = room.preserve(b, x, size);
  const double target =
      options.refinementTarget > 0 ? options.refinementTarget : factor.errorLeftAlone() * kEpsilon<Scalar>;
  // Such a term's share of a residual is a rounding error far above b, and a step would spread that over x.
  const bool canRefine = m_solver.matrix.stiffness() < Stiffness::Overwhelming;
  const RefinementGoal goal{target, canRefine ? std::max(options.maxRefinementSteps, kStepsToFullPrecision) : 0, true};
  SolveResult result = withSystem<Scalar>(m_solver.matrix.whole(), factor, m_job, [&](const System<Scalar>& system) {
    return refineWith(factor, system, goal, b, x, m_job);
  });
  const double enough = std::max(target, kNearRounding * kEpsilon<Scalar>);
  result.report.converged |= options.refinementTarget <= 0 && result.report.backwardError <= enough;
  if (result.strictError <= enough) return result;
  // Nothing mends a right-hand side with a NaN in it.
  for (Offset r = 0; r < b.count; ++r) {
    if (!std::all_of(b.column(r), b.column(r) + size, isFinite<Scalar>)) return result;
  }
  // Pivoting past a dense border may delay so much that the factor is dense too.
  const double usable = std::max<double>(target, std::sqrt(kEpsilon<Scalar>));
  if (m_solver.matrix.hasUnmergeableTerm() && m_solver.matrix.stiffness() < Stiffness::Overwhelming) {
    result.isSolution = result.report.backwardError <= usable;
    return result;
  }
  try {
    if (m_solver.matrix.resistsMerging()) return *m_onDemand.bordered(m_solver, m_job).solveAlone(b, x, m_job);
    Settings refining = borrowed(m_job.settings);
    refining.options.maxRefinementSteps = std::max(options.maxRefinementSteps, kStepsToFullPrecision);
    return Solves(m_solver, m_onDemand, m_job.with(refining)).solveStably(b, x, true);
  } catch (const NoFactor&) {
    if (!(result.report.backwardError <= enough)) throw;
    return result;
  }
}

template <class Scalar>
SolveResult Solves<Scalar>::solve(const SparseColumns<Scalar>& b, Columns<Scalar> x) const {
  const DirectFactor<Scalar>* const main = m_solver.policy.direct();
  if (main && !main->hasSchurVariables() && careFor(*main, false).isPlain()) {
    main->decomposition->solveSparse(b, main->scaleOrNull(), x, m_job);
    return {};
  }
  b.scatterInto(x, m_solver.matrix.size());
  return solve({x.data, x.stride, x.count}, x, false);
}

template <class Scalar>
bool Solves<Scalar>::hasTinyComponents(Sweeps half, Columns<Scalar> x) const {
  const Factor<Scalar>& factor = *m_solver.policy.factor();
  const Array<Index>& order = factor.order();
  // The units are those of A as given, since a penalty makes its unknown tiny in them.
  const Array<Scalar>& diagonal = m_solver.matrix.given().values.diagonal;
  const bool isForward = half == Sweeps::Forward;
  const bool hasUnits = !isForward || m_solver.policy.form().withDiagonal;
  for (Offset r = 0; r < x.count; ++r) {
    double least = HUGE_VAL;
    double most = 0;
    for (Index k = 0; k < sizeOf(order); ++k) {
      const Index unknown = isForward ? order[k] : k;
      const double scale = hasUnits ? factor.scaleOf(unknown, diagonal[unknown]) : 1;
      const double size = isForward ? magnitude(x.column(r)[k]) * scale : magnitude(x.column(r)[k]) / scale;
      if (size > 0) least = std::min(least, size), most = std::max(most, size);
    }
    if (least < std::pow(kEpsilon<Scalar>, kTinyExponent) * most) return true;
  }
  return false;
}

template <class Scalar>
void Solves<Scalar>::solveHalf(Sweeps half, Columns<const Scalar> b, Columns<Scalar> x) const {
  const Policy<Scalar>& policy = m_solver.policy;
  if (const auto* const factor = m_onDemand.condensing(m_solver)) return void(factor->solveHalf(half, b, x, m_job));
  const SolveRoom room(m_job.memory.original, b.count);
  if (!policy.direct()) {
    const Factor<Scalar>& factor = *policy.factor();
    const SymmetricMatrix<Scalar>& matrix = m_solver.matrix;
    const bool showsOrder = policy.orderIsFinal() && factor.halvesGoWithL();
    const bool isBest = showsOrder ? matrix.resistsMerging() : matrix.stiffness() >= Stiffness::Rigid;
    b = room.preserve(b, x, matrix.size());
    if ((isBest || (showsOrder && !factor.hasRoughHalves())) && factor.solveHalf(half, b, x, m_job) &&
        (isBest || !hasTinyComponents(half, x)))
      return;
    m_onDemand.requireUsableSum(m_solver);
  }
  if (half == Sweeps::Lower || half == Sweeps::Upper) {
    m_onDemand.shown(Extent::UpToSchurVariables, m_solver, m_job).solveHalf(half, b, x, m_job);
    return;
  }
  const bool condenses = policy.direct() && policy.direct()->hasSchurVariables();
  m_onDemand
      .stable(Extent::UpToSchurVariables, condenses ? Unrefined::Condensation : Unrefined::HalfSolves, m_solver, m_job)
      .solveHalf(half, b, x, m_job);
}

DAGCHOL_INSTANTIATE(Solves);

}  // namespace dagchol

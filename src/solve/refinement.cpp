// SPDX-License-Identifier: MPL-2.0
#include "solve/refinement.h"

#include <algorithm>
#include <array>
#include <functional>

namespace dagchol {
namespace {

/// Columns that are refined together. It bounds the workspace.
constexpr Offset kBatch = 32;
/// A step has made progress if it reduces the backward error by this factor.
constexpr double kProgress = 0.7;
/// Once only rows that may be all error are left, their ratios wander, and it takes this factor.
constexpr double kClearProgress = 0.01;
/// While the error is large it may stand still for a step, since a row's error is 1 until its unknowns have a digit.
constexpr int kMostStalls = 2;
/// In rounding units, with no target given: an error that is not worth a step, and one that counts as converged. Long
/// rows make a residual wrong by that much.
constexpr double kNotWorthAStep = 8;
constexpr double kConverged = 32;
/// In rounding units of the equilibrated solution: a row's terms that are no larger may be nothing but error.
constexpr double kVanishing = 1000;

/// A row with a zero in b may have only zeros of the true solution in it. Its computed terms are then all error, and
/// its ratio is near 1 however small they are. As Arioli, Demmel and Duff propose, the lenient error measures such a
/// row against the whole solution, here in the units that equilibrate A.
struct BackwardError {
  double strict = 0;
  double lenient = 0;
};

/// Sets residual = b - A x.
template <class Scalar>
BackwardError backwardError(const System<Scalar>& system, const Scalar* b, const Scalar* x, Scalar* residual,
                            RealOf<Scalar>* bound) {
  using Real = RealOf<Scalar>;
  const Index size = system.pattern.size();
  for (Index k = 0; k < size; ++k) residual[k] = b[k], bound[k] = magnitude(b[k]);
  system.subtractProduct(x, residual, bound);
  const auto ratio = [&](Index k) {
    return magnitude(residual[k]) / std::max(bound[k], std::numeric_limits<Real>::min());
  };
  // Of the rows with a zero in b, and of the others.
  std::array<Real, 2> worst{};
  for (Index k = 0; k < size; ++k) {
    Real& most = worst[b[k] != Scalar(0)];
    if (magnitude(residual[k]) <= most * bound[k]) continue;
    if (!isFinite(residual[k]))
      return {std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
    most = std::max(most, ratio(k));
  }
  const double strict = std::max(worst[0], worst[1]);
  if (worst[0] <= std::max<double>(worst[1], kConverged * kEpsilon<Scalar>)) return {strict, strict};

  double length = 0;
  for (Index k = 0; k < size; ++k) length = std::max(length, magnitude(x[k]) / system.scaleOf(k));
  double lenient = 0;
  for (Index k = 0; k < size; ++k) {
    const double whole = length / system.scaleOf(k);
    const bool vanishes = b[k] == Scalar(0) && bound[k] <= kVanishing * kEpsilon<Scalar> * whole;
    lenient = std::max<double>(lenient, vanishes ? magnitude(residual[k]) / whole : ratio(k));
  }
  return {strict, lenient};
}

/// Follows the errors of one column.
class Convergence {
 public:
  Convergence() = default;
  Convergence(BackwardError first, double target, double unit)
      : m_best(first),
        m_aim(target > 0 ? target : kNotWorthAStep * unit),
        m_good(target > 0 ? target : kConverged * unit) {
    m_active = first.strict > m_aim && std::isfinite(first.strict);
  }

  bool isActive() const { return m_active; }
  Eigen::DagSolveReport report() const { return {m_best.lenient, m_steps, m_best.lenient <= m_good}; }

  /// Returns whether the step has given the best solution so far.
  bool record(BackwardError next) {
    ++m_steps;
    const bool progress = next.strict < (m_best.lenient > m_aim ? kProgress : kClearProgress) * m_best.strict ||
                          (m_best.lenient > m_aim && next.lenient < kProgress * m_best.lenient);
    const bool best = next.lenient < m_best.lenient || (next.lenient <= m_aim && next.strict < m_best.strict);
    if (best) m_best = next;
    m_stalls = progress ? 0 : m_stalls + 1;
    m_active = m_best.strict > m_aim && std::isfinite(next.strict) && m_stalls < (report().converged ? 1 : kMostStalls);
    return best;
  }

 private:
  BackwardError m_best;
  double m_aim = 0;
  double m_good = 0;
  int m_steps = 0;
  int m_stalls = 0;
  bool m_active = false;
};

template <class Scalar>
void refineBatch(const System<Scalar>& system, RefinementGoal goal, Columns<const Scalar> given, Columns<Scalar> x,
                 Buffer<Scalar>& memory, const Executor& executor, Eigen::DagSolveReport& report) {
  const Offset size = system.pattern.size();
  const auto count = static_cast<Index>(x.count);
  const Columns<Scalar> b{memory.reserve(4 * size * count), size, count};
  const Columns<Scalar> trial{b.column(count), size, count};
  const Columns<Scalar> residual{trial.column(count), size, count};
  const Columns<RealOf<Scalar>> bound{reinterpret_cast<RealOf<Scalar>*>(residual.column(count)), size, count};
  const auto errorOf = [&](Index r, const Scalar* solution) {
    return backwardError(system, b.column(r), solution, residual.column(r), bound.column(r));
  };
  for (Index r = 0; r < count; ++r) std::copy_n(given.column(r), size, b.column(r));
  system.solve(given, x);

  std::array<Convergence, kBatch> columns;
  executor.forRanges(count, 1, [&](Index first, Index end) {
    for (Index r = first; r < end; ++r) columns[r] = {errorOf(r, x.column(r)), goal.target, kEpsilon<Scalar>};
  });
  const auto isActive = std::mem_fn(&Convergence::isActive);
  for (int step = 0; step < goal.mostSteps && std::any_of(columns.begin(), columns.begin() + count, isActive); ++step) {
    system.solve({residual.data, size, count}, residual);
    executor.forRanges(count, 1, [&](Index first, Index end) {
      for (Index r = first; r < end; ++r) {
        if (!columns[r].isActive()) continue;
        const Scalar* const last = step == 0 ? x.column(r) : trial.column(r);
        std::transform(last, last + size, residual.column(r), trial.column(r), std::plus<>());
        if (columns[r].record(errorOf(r, trial.column(r)))) std::copy_n(trial.column(r), size, x.column(r));
      }
    });
  }
  for (Index r = 0; r < count; ++r) {
    const Eigen::DagSolveReport own = columns[r].report();
    report = {std::max(report.backwardError, own.backwardError), std::max(report.steps, own.steps),
              report.converged && own.converged};
  }
}

}  // namespace

template <class Scalar>
Eigen::DagSolveReport solveRefined(const System<Scalar>& system, RefinementGoal goal, Columns<const Scalar> b,
                                   Columns<Scalar> x, Buffer<Scalar>& memory, const Executor& executor) {
  Eigen::DagSolveReport report{0, 0, true};
  for (Offset done = 0; done < b.count; done += kBatch) {
    const Offset count = std::min(kBatch, b.count - done);
    refineBatch(system, goal, b.part(done, count), x.part(done, count), memory, executor, report);
  }
  return report;
}

#define DAGCHOL_DEFINE(Scalar)                                                                              \
  template Eigen::DagSolveReport solveRefined(const System<Scalar>&, RefinementGoal, Columns<const Scalar>, \
                                              Columns<Scalar>, Buffer<Scalar>&, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol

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
/// In rounding units, with no target given: an error that is not worth a step.
constexpr double kNotWorthAStep = 8;
/// With RefinementGoal::findsZeros, a component is zero if a step leaves no more than this share of it.
constexpr double kCancelled = 1.0 / 1024;
/// In rounding units of the equilibrated solution: a row's terms that are no larger may be nothing but error.
constexpr double kVanishing = 1000;
/// The backward error that an Approach is asked for in a correction.
constexpr double kErrorOfACorrection = 1e-5;

/// Follows the errors of one column.
class Convergence {
 public:
  Convergence() = default;
  Convergence(BackwardError first, RefinementGoal goal, double unit)
      : m_best(first), m_aim(goal.target > 0 ? goal.target : kNotWorthAStep * unit), m_good(goal.enough(unit)) {
    m_active = first.strict > m_aim && std::isfinite(first.strict);
  }

  bool isActive() const { return m_active; }
  SolveResult result(int innerSteps) const {
    return {{m_best.lenient, innerSteps + m_steps, m_best.lenient <= m_good}, m_best.strict};
  }

  /// Returns whether the step has given the best solution so far.
  bool record(BackwardError next) {
    ++m_steps;
    const bool progress = next.strict < (m_best.lenient > m_aim ? kProgress : kClearProgress) * m_best.strict ||
                          (m_best.lenient > m_aim && next.lenient < kProgress * m_best.lenient);
    const bool best = next.lenient < m_best.lenient || (next.lenient <= m_aim && next.strict < m_best.strict);
    if (best) m_best = next;
    m_stalls = progress ? 0 : m_stalls + 1;
    m_active =
        m_best.strict > m_aim && std::isfinite(next.strict) && m_stalls < (m_best.lenient <= m_good ? 1 : kMostStalls);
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

/// next = last + change, but with zero for a component that the step all but cancels, or that was zero and gets only
/// the step's rounding error. If that is wrong, the strict error shows it. `next` may be `last`.
template <class Scalar>
void addFindingZeros(const System<Scalar>& system, const Scalar* last, const Scalar* change, Scalar* next) {
  const Index size = system.size();
  double largest = 0;
  const auto isNoise = [&](Index k) {
    if (largest == 0) {
      for (Index j = 0; j < size; ++j) largest = std::max(largest, magnitude(change[j]) / system.scaleOf(j));
    }
    return magnitude(change[k]) <= kCancelled * largest * system.scaleOf(k);
  };
  for (Index k = 0; k < size; ++k) {
    const Scalar sum = last[k] + change[k];
    const bool isZero = magnitude(sum) <= kCancelled * magnitude(change[k]) || (last[k] == Scalar(0) && isNoise(k));
    next[k] = isZero ? Scalar(0) : sum;
  }
}

template <class Scalar>
void refineBatch(const System<Scalar>& system, Approach<Scalar> approach, RefinementGoal goal,
                 Columns<const Scalar> given, Columns<Scalar> x, RawBuffer& memory, const Executor& executor,
                 SolveResult& result) {
  const Offset size = system.size();
  const auto count = static_cast<Index>(x.count);
  const Columns<Scalar> b{memory.reserveFor<Scalar>(4 * size * count), size, count};
  const Columns<Scalar> trial{b.column(count), size, count};
  const Columns<Scalar> residual{trial.column(count), size, count};
  const Columns<RealOf<Scalar>> bound{reinterpret_cast<RealOf<Scalar>*>(residual.column(count)), size, count};
  const auto errorOf = [&](Index r, const Scalar* solution) {
    return backwardError(system, b.column(r), solution, residual.column(r), bound.column(r));
  };
  for (Index r = 0; r < count; ++r) std::copy_n(given.column(r), size, b.column(r));
  int innerSteps = approach(goal.target, given, x);

  std::array<Convergence, kBatch> columns;
  executor.forRanges(count, 1, [&](Index first, Index end) {
    for (Index r = first; r < end; ++r) columns[r] = {errorOf(r, x.column(r)), goal, kEpsilon<Scalar>};
  });
  const auto isActive = std::mem_fn(&Convergence::isActive);
  for (int step = 0; step < goal.mostSteps && std::any_of(columns.begin(), columns.begin() + count, isActive); ++step) {
    innerSteps += approach(kErrorOfACorrection, {residual.data, size, count}, residual);
    executor.forRanges(count, 1, [&](Index first, Index end) {
      for (Index r = first; r < end; ++r) {
        if (!columns[r].isActive()) continue;
        const Scalar* const last = step == 0 ? x.column(r) : trial.column(r);
        if (goal.findsZeros) {
          addFindingZeros(system, last, residual.column(r), trial.column(r));
        } else {
          std::transform(last, last + size, residual.column(r), trial.column(r), std::plus<>());
        }
        if (columns[r].record(errorOf(r, trial.column(r)))) std::copy_n(trial.column(r), size, x.column(r));
      }
    });
  }
  for (Index r = 0; r < count; ++r) result.include(columns[r].result(innerSteps));
}

}  // namespace

template <class Scalar>
BackwardError backwardError(const System<Scalar>& system, const Scalar* b, const Scalar* x, Scalar* residual,
                            RealOf<Scalar>* bound) {
  using Real = RealOf<Scalar>;
  const Index size = system.size();
  system.matrix.findResidual(b, x, residual, bound);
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
  if (worst[0] <= std::max<double>(worst[1], RefinementGoal().enough(kEpsilon<Scalar>))) return {strict, strict};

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

template <class Scalar>
SolveResult solveRefined(const System<Scalar>& system, Approach<Scalar> approach, RefinementGoal goal,
                         Columns<const Scalar> b, Columns<Scalar> x, SolveMemory& memory, const Executor& executor) {
  const SolveRoom room(memory.refinement, b.count);
  SolveResult result;
  for (Offset done = 0; done < b.count; done += kBatch) {
    const Offset count = std::min(kBatch, b.count - done);
    refineBatch(system, approach, goal, b.part(done, count), x.part(done, count), room.buffer(), executor, result);
  }
  return result;
}

template <class Scalar>
SolveResult solveRefined(const System<Scalar>& system, RefinementGoal goal, Columns<const Scalar> b, Columns<Scalar> x,
                         SolveMemory& memory, const Executor& executor) {
  const auto substitute = [&](double /*target*/, Columns<const Scalar> from, Columns<Scalar> to) {
    return system.solve(from, to), 0;
  };
  return solveRefined<Scalar>(system, substitute, goal, b, x, memory, executor);
}

#define DAGCHOL_DEFINE(Scalar)                                                                                         \
  template SolveResult solveRefined(const System<Scalar>&, Approach<Scalar>, RefinementGoal, Columns<const Scalar>,    \
                                    Columns<Scalar>, SolveMemory&, const Executor&);                                   \
  template BackwardError backwardError(const System<Scalar>&, const Scalar*, const Scalar*, Scalar*, RealOf<Scalar>*); \
  template SolveResult solveRefined(const System<Scalar>&, RefinementGoal, Columns<const Scalar>, Columns<Scalar>,     \
                                    SolveMemory&, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
